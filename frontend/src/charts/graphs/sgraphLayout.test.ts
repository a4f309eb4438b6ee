import { expect, test } from "vitest";
import type { SGraph } from "../../api/types";
import { arcsOf, bandsOf, cellsOf, depthsOf } from "./sgraphLayout";

/** A joins two tasks into a third. B has one task, and runs first on the unit that they share. */
const graph: SGraph = {
  nodes: [
    { kind: "task", product: "A", batch: 1, task: "1", time: 2 },
    { kind: "task", product: "A", batch: 1, task: "2", time: 0 },
    { kind: "task", product: "A", batch: 1, task: "3", time: 5 },
    { kind: "task", product: "B", batch: 1, task: "1", time: 0 },
    { kind: "product", product: "B", batch: 1, time: 2 },
  ],
  arcs: [
    { kind: "recipe", source: 0, target: 2, weight: 3, unit: "E1" },
    { kind: "recipe", source: 1, target: 2, weight: 4, unit: "E2" },
    { kind: "recipe", source: 3, target: 4, weight: 2, unit: "E1" },
    { kind: "schedule", source: 4, target: 0, weight: 0, unit: "E1" },
  ],
  critical_path: [],
};

test("parallel tasks get lanes of their own, and batches come in order of time", () => {
  const { cells } = cellsOf(bandsOf(graph, arcsOf(graph, null)), depthsOf(graph));
  const places = graph.nodes.map((_, node) => [cells.get(node)?.column, cells.get(node)?.lane].join());
  expect(places).toEqual(["0,1", "0,2", "1,1", "0,0", "1,0"]);
});

test("a component graph has a unit's tasks and what they feed", () => {
  expect(bandsOf(graph, arcsOf(graph, "E2")).map((band) => band.nodes)).toEqual([[1, 2]]);
});
