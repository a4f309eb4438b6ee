import type { Data } from "plotly.js";
import type { Gantt, GanttBar, GanttOperation } from "../../api/types";
import { colouring, INK, inkOn, mixed, paled } from "../colours";
import { follows, picks, type Selection } from "../selection";
import type { Range } from "../time";
import { visibleBars } from "./visible";
import { fittingLabel, hoverText } from "./wording";

interface Look {
  /** The share of its row that a bar takes. */
  thickness: number;
  fill: (product: string) => string;
  outline: (product: string) => string;
  hatch?: { shape: "/" | "x"; fgcolor: string; size: number; solidity: number };
}

const moving: Look = { thickness: 0.4, fill: (product) => mixed(product, "#000000", 0.25), outline: () => "#ffffff" };

/** Kinds differ in shape and texture, as colour already names the product. Later kinds are drawn on top. */
const LOOKS: Record<GanttBar["kind"], Look> = {
  downtime: {
    thickness: 1,
    fill: () => "#e9ecef",
    outline: () => "#e9ecef",
    hatch: { shape: "/", fgcolor: "#ced4da", size: 8, solidity: 0.2 },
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
    outline: (product) => mixed(product, "#000000", 0.12),
  },
  filling: moving,
  emptying: moving,
  processing: { thickness: 0.78, fill: (product) => product, outline: () => "#ffffff" },
};

const FADE = 0.65;

/** One trace for each kind of bar, and one for the moves of the selected batch. */
export function ganttTraces(gantt: Gantt, range: Range, pixels: number, selection: Selection | null): Data[] {
  const colourOf = colouring(gantt.products);
  const operationOf = (bar: GanttBar) => gantt.operations[bar.operation ?? -1];
  const followed = (operation?: GanttOperation) => Boolean(selection && operation && follows(selection, operation));
  const drawn = visibleBars(gantt.bars, range, (bar) => followed(operationOf(bar)));
  const pixelsPerTime = pixels / (range[1] - range[0]);

  const traces = Object.entries(LOOKS).map(([kind, look]) => {
    const bars = drawn
      .filter((bar) => bar.kind === kind)
      .map((bar) => {
        const operation = operationOf(bar);
        const faded = selection && !look.hatch && (bar.merged || !followed(operation));
        const picked = selection && operation && !faded && kind === "processing" && picks(selection, operation);
        const named = kind === (gantt.rows[bar.row]?.kind === "tank" ? "holding" : "processing");
        const colour = colourOf(operation?.product ?? "");
        const fill = paled(look.fill(colour), faded ? FADE : 0);
        const width = (Math.min(bar.end, range[1]) - Math.max(bar.start, range[0])) * pixelsPerTime;
        return {
          bar,
          fill,
          outline: picked ? INK : paled(look.outline(colour), faded ? FADE : 0),
          outlineWidth: picked ? 2.5 : Math.min(1, Math.max(0, width - 2) / 6),
          ink: faded ? "#3d4751" : inkOn(fill),
          label: operation && named && !bar.merged ? fittingLabel(operation, width) : "",
          hover: hoverText(gantt, bar, operation),
        };
      });
    return {
      type: "bar",
      name: kind,
      orientation: "h",
      width: look.thickness,
      y: bars.map(({ bar }) => bar.row),
      base: bars.map(({ bar }) => bar.start),
      x: bars.map(({ bar }) => bar.end - bar.start),
      customdata: bars.map(({ bar }) => bar.operation ?? -1),
      text: bars.map(({ label }) => label),
      textposition: "inside",
      insidetextanchor: "middle",
      constraintext: "none",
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
  return [...traces, routeTrace(gantt, selection?.batch ? gantt.operations.filter(followed) : [])];
}

/** Lines from each operation's suppliers to it. */
function routeTrace(gantt: Gantt, operations: GanttOperation[]): Data {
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
    x: moves.flatMap(({ supplier, taker }) => [supplier.release, Math.max(taker.start, supplier.release), null]),
    y: moves.flatMap(({ supplier, taker }) => [rowOf(supplier), rowOf(taker), null]),
    line: { color: INK, width: 1.5, dash: "dot" },
    marker: { color: INK, size: 5 },
    hoverinfo: "skip",
  };
}
