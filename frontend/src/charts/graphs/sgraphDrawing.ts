import type { ElementDefinition } from "cytoscape";
import type { SGraph, SGraphNode } from "../../api/types";
import { shown } from "../../format/text";
import { BLUE, edgeOf, INK, inkOn, MUTED, paled, VERMILION } from "../colours";
import { follows, picks, type Selection } from "../selection";
import { shortening } from "../shortening";
import { type Drawing, TALLEST_WHOLE } from "./GraphCanvas";
import { type Band, type Cell, cellsOf } from "./sgraphLayout";
import { clipped, graphStyle, nodeWidth } from "./style";

const LANE = 54;
// Lanes close up to this, so that a tall graph can be read when it is shown whole.
const TIGHTEST_LANE = 34;
const ROOMY_LANE = 46;
const arcColour = (colour: string) => ({ "line-color": colour, "target-arrow-color": colour });

export const SGRAPH_STYLE = graphStyle(
  { selector: ".product", style: { shape: "ellipse", "border-width": 2.5 } },
  { selector: ".tank", style: { shape: "barrel", "font-style": "italic" } },
  {
    selector: ".feed",
    style: { shape: "diamond", width: 20, height: 20, "border-width": 2.5, "text-valign": "bottom", "font-size": 11 },
  },
  { selector: ".heading", style: { "background-opacity": 0, "border-width": 0, "font-weight": 600 } },
  {
    selector: "edge.schedule",
    style: {
      ...arcColour(BLUE),
      color: BLUE,
      width: 1.1,
      "line-style": "dashed",
      "line-opacity": 0.6,
      "curve-style": "straight",
      "source-endpoint": "data(leaves)",
      "target-endpoint": "data(enters)",
      // A node has few schedule arcs into it, so a weight beside the arrowhead has room to itself.
      "target-label": "data(weight)",
      "target-text-margin-x": "data(shiftX)",
      "target-text-margin-y": "data(shiftY)",
    },
  },
  { selector: "edge[bend]", style: { "curve-style": "unbundled-bezier", "control-point-distances": "data(bend)" } },
  { selector: "edge.wait", style: { "line-style": "dotted" } },
  { selector: "edge.followed", style: { width: 2, "line-opacity": 1, "z-index": 2 } },
  {
    selector: "edge.critical",
    style: { ...arcColour(VERMILION), color: "#a84a00", width: 3, "line-opacity": 1, "arrow-scale": 0.8, "z-index": 3 },
  },
  // On top, the plate behind a recipe arc's weight hides the arcs that cross it.
  { selector: "edge.recipe", style: { "z-index": 4 } },
  { selector: "node.faded", style: { "text-opacity": 0.75 } },
  { selector: "edge.faded", style: { "line-opacity": 0.25, "text-opacity": 0.5 } },
  { selector: ".picked", style: { "border-color": INK, "border-width": 3 } },
);

export interface SGraphScene {
  graph: SGraph;
  depths: number[];
  bands: Band[];
  arcs: number[];
  critical: ReadonlySet<number>;
  colourOf: (product: string) => string;
  /** The name of a batch, or of a product where there are no batches. */
  nameOf: (batch: Selection) => string;
  selection: Selection | null;
  opensWhole?: boolean;
}

function nodeLabel({ kind, product, task, units = [], suppliers = [] }: SGraphNode): string {
  if (kind === "product") return clipped(product, 14);
  if (kind === "feed") return clipped(suppliers.join(" + "), 20);
  const listed = units.length > 4 ? `${units.slice(0, 3).join(", ")} +${units.length - 3}` : units.join(", ");
  return kind === "tank" ? clipped(listed, 20) : `${clipped(task ?? "", 14)} · ${clipped(listed, 24)}`;
}

function nodeHint({ kind, task, units = [], suppliers = [], time }: SGraphNode, name: string): string {
  const what = {
    task: `Task ${task} on ${units.join(" or ")}`,
    feed: `Feed from ${suppliers.join(" and ")} into ${task}`,
    tank: `The output of ${task} enters tank ${units.join()}`,
    product: "Finished",
  }[kind];
  return `${name}\n${what}${time == null ? "" : `, at ${shown(time)}`}`;
}

/** A band of lanes for each batch and a column for each step of its recipe, as in the paper's figures. */
export function drawSGraph(scene: SGraphScene, frameWidth: number): Drawing {
  const { graph, bands, selection } = scene;
  const { cells, firstLanes, columns, lanes } = cellsOf(bands, scene.depths);
  const placed = [...cells].flatMap(([id, cell]) => (graph.nodes[id] ? [{ id, cell, node: graph.nodes[id] }] : []));
  const names = bands.map(scene.nameOf);
  const headings = names.map(shortening(names, 26));
  const lanePitch = scene.opensWhole ? Math.max(TIGHTEST_LANE, Math.min(LANE, (TALLEST_WHOLE - 40) / lanes)) : LANE;
  const height = Math.ceil((lanes - 1) * lanePitch) + 72;
  // A graph that is shrunk to its frame's height can spread further to the sides.
  const spread = scene.opensWhole ? Math.max(1, height / TALLEST_WHOLE) : 1;
  const headingWidth = Math.max(...headings.map(nodeWidth), 0) + 16;
  const widest = placed.reduce((most, { node }) => Math.max(most, nodeWidth(nodeLabel(node))), 0);
  const margins = headingWidth + widest + 50;
  const pitch = Math.max(
    widest + 64,
    Math.min(340 * spread, Math.floor((frameWidth * spread - margins) / Math.max(1, columns - 1))),
  );
  const at = ({ column, lane }: Cell) => ({ x: headingWidth + widest / 2 + column * pitch, y: 36 + lane * lanePitch });

  const nodes = placed.map(({ id, cell, node }): ElementDefinition => {
    const faded = selection && !follows(selection, node);
    const colour = paled(scene.colourOf(node.product), faded ? 0.75 : 0);
    const fill = node.kind === "task" ? colour : "#ffffff";
    const label = nodeLabel(node);
    const picked = selection && node.kind === "task" && picks(selection, node);
    return {
      data: {
        id: `n${id}`,
        label,
        fill,
        outline: edgeOf(colour, colour),
        ink: inkOn(fill),
        width: nodeWidth(label),
        hint: nodeHint(node, scene.nameOf(node)),
        ...owner(node),
      },
      position: at(cell),
      classes: [node.kind, faded ? "faded" : "", picked ? "picked" : ""].join(" "),
    };
  });
  const titles = bands.map((band, position): ElementDefinition => {
    const ink = selection && !follows(selection, band) ? MUTED : INK;
    return {
      data: {
        label: headings[position],
        hint: names[position],
        fill: ink,
        outline: ink,
        ink,
        width: headingWidth - 16,
        ...owner(band),
      },
      position: { x: headingWidth / 2, y: at({ column: 0, lane: firstLanes[position] ?? 0 }).y },
      classes: "heading",
    };
  });
  const chosen = placed.filter(({ node }) => selection && follows(selection, node));
  const focused = chosen.find(({ node }) => selection && picks(selection, node)) ?? chosen[0];
  return {
    elements: [...titles, ...nodes, ...arcElements(scene, cells, lanePitch < ROOMY_LANE)],
    width: margins + (columns - 1) * pitch,
    height,
    focus: focused && at(focused.cell),
  };
}

function owner({ product, batch, task }: Selection) {
  return { product, batch, task };
}

function arcElements(
  { graph, arcs, critical, selection }: SGraphScene,
  cells: Map<number, Cell>,
  isTight: boolean,
): ElementDefinition[] {
  const entering = new Map<number, number>();
  return arcs.flatMap((position) => {
    const arc = graph.arcs[position];
    const [from, to] = [cells.get(arc?.source ?? -1), cells.get(arc?.target ?? -1)];
    if (!arc || !from || !to || (arc.kind === "wait" && !critical.has(position))) return [];
    const ends = [graph.nodes[arc.source], graph.nodes[arc.target]];
    const emphasis = selection ? (ends.some((node) => node && follows(selection, node)) ? "followed" : "faded") : "";
    const data: Record<string, unknown> = { source: `n${arc.source}`, target: `n${arc.target}` };
    if (arc.kind === "schedule") {
      const earlier = entering.get(arc.target) ?? 0;
      entering.set(arc.target, earlier + 1);
      Object.assign(data, scheduleGeometry(from, to, earlier, isTight), { weight: shown(arc.weight) });
    } else {
      data.label = shown(arc.weight);
      // A straight arc would run through the nodes that it skips.
      if (arc.kind === "wait" || to.column - from.column > 1) data.bend = arc.kind === "wait" ? -36 : 50;
    }
    return [{ data, classes: [arc.kind, emphasis, critical.has(position) ? "critical" : ""].join(" ") }];
  });
}

/** Schedule arcs join corners, which keeps them in the gaps between columns and off the recipe arcs. */
function scheduleGeometry(from: Cell, to: Cell, earlier: number, isTight: boolean) {
  const down = to.lane >= from.lane ? 1 : -1;
  const side = from.column >= to.column ? 1 : -1;
  const sameColumn = from.column === to.column;
  const bend = sameColumn ? -down * Math.min(70, 10 * Math.abs(to.lane - from.lane)) : side * 40;
  return {
    leaves: `${(sameColumn ? 1 : -side) * 42}% ${(from.lane === to.lane ? -1 : down) * 45}%`,
    enters: `${side * 42}% ${-down * 45}%`,
    // Weights above one node and below the next share a gap, so they take different sides of the corner.
    // Where that gap is too small for a weight, it stands beside the node.
    shiftX: isTight ? side * (26 + 28 * earlier) : -down * side * (16 + 28 * earlier),
    shiftY: isTight ? 0 : -down * 10,
    ...(sameColumn || from.lane === to.lane ? { bend } : {}),
  };
}
