import type { Data } from "plotly.js";
import type { Gantt, GanttBar, GanttOperation } from "../../api/types";
import { colouring, edgeOf, INK, inkOn, mixed, paled } from "../colours";
import { follows, picks, type Selection } from "../selection";
import { type Folding, UNFOLDED } from "./folding";
import { type Label, labelling } from "./labels";
import { pixelsPerTime, type Scale } from "./Overlay";
import { visibleBars } from "./visible";
import { hoverText } from "./wording";

interface Look {
  /** The share of its row that a bar takes. */
  thickness: number;
  fill: (product: string) => string;
  outline: (product: string) => string;
  hatch?: { shape: "/" | "\\" | "x"; fgcolor: string; size: number; solidity: number };
}

const moving: Look = { thickness: 0.4, fill: (product) => mixed(product, "#000000", 0.25), outline: () => "#ffffff" };

/** Kinds differ in shape and texture, as colour already names the product. Later kinds are drawn on top. */
const LOOKS: Record<GanttBar["kind"] | "closed", Look> = {
  closed: {
    thickness: 1,
    fill: () => "#e9ecef",
    outline: () => "#e9ecef",
    hatch: { shape: "/", fgcolor: "#ced4da", size: 8, solidity: 0.2 },
  },
  downtime: {
    thickness: 1,
    fill: () => "#dee2e6",
    outline: () => "#868e96",
    hatch: { shape: "\\", fgcolor: "#868e96", size: 6, solidity: 0.35 },
  },
  changeover: {
    thickness: 0.4,
    fill: () => "#ffffff",
    outline: () => "#77838f",
    hatch: { shape: "x", fgcolor: "#77838f", size: 4, solidity: 0.4 },
  },
  holding: {
    thickness: 0.7,
    fill: (product) => paled(product, 0.85),
    outline: (product) => edgeOf(product, mixed(product, "#000000", 0.12)),
  },
  filling: moving,
  emptying: moving,
  processing: { thickness: 0.78, fill: (product) => product, outline: (product) => edgeOf(product, "#ffffff") },
};

const FADE = 0.65;
// The lines of more operations than this would hide their bars.
const MOST_ROUTED = 500;
const CENTRED = { textposition: "inside", insidetextanchor: "middle", constraintext: "none" };

interface SetApart extends Label {
  row: number;
  from: number;
  to: number;
  ink: string;
}

/** One trace for each kind of bar, two for labels that are set apart, and one for the moves of the selected batch. */
export function ganttTraces(gantt: Gantt, scale: Scale, selection: Selection | null): Data[] {
  const { range, rowHeight, folding = UNFOLDED } = scale;
  const { place } = folding;
  const colourOf = colouring(gantt.products, gantt.colours);
  const labelOf = labelling(gantt);
  const operationOf = (bar: GanttBar) => gantt.operations[bar.operation ?? -1];
  const followed = (operation?: GanttOperation) => Boolean(selection && operation && follows(selection, operation));
  const drawn = visibleBars(gantt.bars, range, (bar) => followed(operationOf(bar)));
  const density = pixelsPerTime(scale);
  const apart: SetApart[] = [];

  const traces = Object.entries(LOOKS).map(([kind, look]) => {
    const bars = drawn
      .filter((bar) => (bar.closed ? "closed" : bar.kind) === kind)
      .map((bar) => {
        const operation = operationOf(bar);
        const faded = selection && !look.hatch && (bar.merged || !followed(operation));
        const picked = selection && operation && !faded && kind === "processing" && picks(selection, operation);
        const named = kind === (gantt.rows[bar.row]?.kind === "tank" ? "holding" : "processing");
        const colour = colourOf(operation?.product ?? "");
        const fill = paled(look.fill(colour), faded ? FADE : 0);
        const from = place(Math.max(bar.start, range[0]));
        const to = place(Math.min(bar.end, range[1]));
        const width = (to - from) * density;
        const ink = faded ? "#3d4751" : inkOn(fill);
        const label = operation && named && !bar.merged ? labelOf(operation, width, look.thickness * rowHeight) : null;
        const isApart = label?.text && (label.upright || bar.start < range[0] || bar.end > range[1]);
        if (isApart) apart.push({ ...label, row: bar.row, from, to, ink });
        return {
          bar,
          fill,
          outline: picked ? INK : paled(look.outline(colour), faded ? FADE : 0),
          outlineWidth: picked ? 2.5 : Math.min(1, Math.max(0, width - 2) / 6),
          ink,
          label: label && !isApart ? label.text : "",
          hover: hoverText(gantt, bar, operation),
        };
      });
    return {
      type: "bar",
      name: kind,
      orientation: "h",
      width: look.thickness,
      y: bars.map(({ bar }) => bar.row),
      base: bars.map(({ bar }) => place(bar.start)),
      x: bars.map(({ bar }) => place(bar.end) - place(bar.start)),
      customdata: bars.map(({ bar }) => bar.operation ?? -1),
      text: bars.map(({ label }) => label),
      ...CENTRED,
      textangle: 0,
      textfont: { size: 11, color: bars.map(({ ink }) => ink) },
      hovertext: bars.map(({ hover }) => hover),
      hoverinfo: "text",
      marker: look.hatch
        ? {
            // One colour for the whole trace lets Plotly share one pattern among its bars.
            color: look.fill(INK),
            line: { color: look.outline(INK), width: 0.5 },
            pattern: { ...look.hatch, bgcolor: look.fill(INK) },
            opacity: selection && kind === "changeover" ? 0.3 : 1,
          }
        : {
            color: bars.map(({ fill }) => fill),
            line: { color: bars.map(({ outline }) => outline), width: bars.map(({ outlineWidth }) => outlineWidth) },
          },
    } as Data;
  });
  const routed = selection?.batch || selection?.batches ? gantt.operations.filter(followed) : [];
  return [
    ...traces,
    labelTrace(apart, false),
    labelTrace(apart, true),
    routeTrace(gantt, routed.length <= MOST_ROUTED ? routed : [], folding),
  ];
}

/**
 * Labels on clear bars of their own. Plotly turns all of a trace's labels alike, and centres each on its whole bar, even
 * where half of that is out of view.
 */
function labelTrace(all: SetApart[], isUpright: boolean): Data {
  const labels = all.filter(({ upright = false }) => upright === isUpright);
  return {
    type: "bar",
    name: isUpright ? "upright labels" : "labels",
    orientation: "h",
    width: 0.78,
    y: labels.map(({ row }) => row),
    base: labels.map(({ from }) => from),
    x: labels.map(({ from, to }) => to - from),
    text: labels.map(({ text }) => text),
    ...CENTRED,
    textangle: isUpright ? -90 : 0,
    textfont: { size: isUpright ? 9 : 11, color: labels.map(({ ink }) => ink) },
    marker: { color: "rgba(0,0,0,0)" },
    hoverinfo: "skip",
  } as Data;
}

/** Lines from each operation's suppliers to it. */
function routeTrace(gantt: Gantt, operations: GanttOperation[], { place }: Folding): Data {
  const rowOf = (operation: GanttOperation) => gantt.rows.findIndex((row) => row.name === operation.unit);
  const moves = operations.flatMap((taker) =>
    taker.suppliers.flatMap((position) => {
      const supplier = gantt.operations[position];
      return supplier ? [{ supplier, taker }] : [];
    }),
  );
  return {
    type: "scatter",
    name: "route",
    mode: "lines+markers",
    x: moves.flatMap(({ supplier, taker }) => [
      place(supplier.release),
      place(Math.max(taker.start, supplier.release)),
      null,
    ]),
    y: moves.flatMap(({ supplier, taker }) => [rowOf(supplier), rowOf(taker), null]),
    line: { color: INK, width: 1.5, dash: "dot" },
    marker: { color: INK, size: 5 },
    hoverinfo: "skip",
  };
}
