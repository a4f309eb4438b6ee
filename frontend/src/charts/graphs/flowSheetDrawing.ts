import dagre from "@dagrejs/dagre";
import type { ElementDefinition } from "cytoscape";
import type { MixProblem } from "../../api/types";
import { shown } from "../../format/text";
import { colourAt, INK, inkOn, MUTED } from "../colours";
import type { Drawing } from "./GraphCanvas";
import { clipped, nodeWidth } from "./style";

interface Point {
  x: number;
  y: number;
}

/** Materials and processes in layers, in the direction of flow. With `batches`, processes that never run are pale. */
export function drawFlowSheet(problem: MixProblem, batches?: ReadonlyMap<string, number>): Drawing {
  const graph = new dagre.graphlib.Graph();
  graph.setGraph({ rankdir: "TB", nodesep: 18, edgesep: 14, ranksep: 34, marginx: 16, marginy: 16 });
  const nodes = new Map<string, ElementDefinition>();
  const add = (id: string, label: string, fill: string, outline: string, classes: string) => {
    graph.setNode(id, { width: nodeWidth(label), height: 26 });
    nodes.set(id, { data: { id, label, fill, outline, ink: inkOn(fill), width: nodeWidth(label) }, classes });
  };
  for (const { name, unlimited } of problem.materials) {
    add(`material ${name}`, clipped(name, 18), "#ffffff", INK, unlimited ? "material unlimited" : "material");
  }
  const flows: { source: string; target: string; label: string; classes: string }[] = [];
  problem.processes.forEach(({ name, unit, consumes = {}, produces = {} }, position) => {
    const [id, count] = [`process ${name}`, batches?.get(name)];
    const label = clipped(name.includes(unit) ? name : `${name} · ${unit}`, 24) + (count ? ` ×${count}` : "");
    const classes = count === 0 ? "faded" : "";
    add(id, label, count === 0 ? "#f1f3f5" : colourAt(position), count === 0 ? MUTED : colourAt(position), classes);
    for (const [material, amount] of Object.entries(consumes)) {
      flows.push({ source: `material ${material}`, target: id, label: shown(amount), classes });
    }
    for (const [material, amount] of Object.entries(produces)) {
      flows.push({ source: id, target: `material ${material}`, label: shown(amount), classes });
    }
  });
  // A draft may name a material that does not exist.
  const drawn = flows.filter(({ source, target }) => nodes.has(source) && nodes.has(target));
  for (const { source, target, label } of drawn) {
    graph.setEdge(source, target, { width: label.length * 7, height: 10, labelpos: "c" });
  }
  dagre.layout(graph);

  const at = (id: string): Point => ({ x: graph.node(id).x, y: graph.node(id).y });
  const arcs = drawn.map(({ classes, ...data }) => {
    const bends = (graph.edge(data.source, data.target).points as Point[]).slice(1, -1);
    return { data: { ...data, ...relativeTo(at(data.source), at(data.target), bends) }, classes: `routed ${classes}` };
  });
  const { width = 0, height = 0 } = graph.graph();
  return { elements: [...[...nodes].map(([id, node]) => ({ ...node, position: at(id) })), ...arcs], width, height };
}

/** Cytoscape takes a bend as its share of the way along an arc's chord, and its distance from that chord. */
function relativeTo(from: Point, to: Point, bends: Point[]) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy);
  return {
    weights: bends.map(({ x, y }) => ((x - from.x) * dx + (y - from.y) * dy) / length ** 2),
    distances: bends.map(({ x, y }) => ((y - from.y) * dx - (x - from.x) * dy) / length),
  };
}
