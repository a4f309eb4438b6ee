import type { SGraph, SGraphNode } from "../../api/types";

/** One batch of the graph, drawn as a band of one or more lanes. `nodes` are positions in the graph's nodes. */
export interface Band {
  product: string;
  batch?: number | null;
  nodes: number[];
}

export interface Cell {
  column: number;
  lane: number;
}

/** The arcs of one vessel's component graph, or all arcs, by position. */
export function arcsOf(graph: SGraph, unit: string | null): number[] {
  return graph.arcs.flatMap((arc, position) => (unit === null || arc.unit === unit ? [position] : []));
}

/**
 * The batches that these arcs touch, in order of time, so that most schedule arcs are short and point down.
 * On one unit that is the order of entry. Across the plant it is the order of finishing, which holding blurs less.
 */
export function bandsOf(graph: SGraph, arcs: number[]): Band[] {
  const pick = arcs.length < graph.arcs.length ? Math.min : Math.max;
  const touched = new Set(arcs.flatMap((position) => [graph.arcs[position]?.source, graph.arcs[position]?.target]));
  const bands = new Map<string, Band & { time: number }>();
  graph.nodes.forEach(({ product, batch, time }: SGraphNode, position) => {
    if (!touched.has(position)) return;
    const key = `${batch} ${product}`;
    const band = bands.get(key) ?? { product, batch, nodes: [], time: time ?? 0 };
    band.nodes.push(position);
    band.time = pick(band.time, time ?? 0);
    bands.set(key, band);
  });
  return [...bands.values()].sort((first, second) => first.time - second.time);
}

/** For each node, the most recipe arcs on a way to it. */
export function depthsOf(graph: SGraph): number[] {
  const before = graph.nodes.map((): number[] => []);
  for (const arc of graph.arcs) if (arc.kind === "recipe") before[arc.target]?.push(arc.source);
  const depths: number[] = [];
  const depthOf = (node: number): number => {
    depths[node] ??= Math.max(-1, ...(before[node] ?? []).map(depthOf)) + 1;
    return depths[node];
  };
  return graph.nodes.map((_, node) => depthOf(node));
}

/** A cell for each node, no two alike, and the first lane of each band. Columns that nothing uses are closed up. */
export function cellsOf(bands: Band[], depths: number[]) {
  const used = [...new Set(bands.flatMap((band) => band.nodes.map((node) => depths[node] ?? 0)))].sort((a, b) => a - b);
  const cells = new Map<number, Cell>();
  const firstLanes: number[] = [];
  let lanes = 0;
  for (const band of bands) {
    const taken = used.map(() => 0);
    for (const node of band.nodes) {
      const column = used.indexOf(depths[node] ?? 0);
      const above = taken[column] ?? 0;
      cells.set(node, { column, lane: lanes + above });
      taken[column] = above + 1;
    }
    firstLanes.push(lanes);
    lanes += Math.max(...taken);
  }
  return { cells, firstLanes, columns: used.length, lanes };
}
