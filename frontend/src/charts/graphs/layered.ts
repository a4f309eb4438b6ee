import dagre from "@dagrejs/dagre";
import type { ElementDefinition } from "cytoscape";
import { inkOn } from "../colours";
import type { Drawing } from "./GraphCanvas";
import { graphStyle, nodeHeight, nodeWidth } from "./style";

export interface LayeredNode {
  id: string;
  label: string;
  fill: string;
  outline: string;
  classes?: string;
}

export interface LayeredArc {
  source: string;
  target: string;
  label: string;
  classes?: string;
}

interface Point {
  x: number;
  y: number;
}

export const LAYERED_STYLE = graphStyle(
  { selector: "node[height]", style: { height: "data(height)", "text-wrap": "wrap", "line-height": 1.15 } },
  { selector: ".round", style: { shape: "ellipse", "font-weight": 600 } },
  { selector: ".dashed", style: { "border-style": "dashed" } },
  {
    selector: "edge[weights]",
    style: {
      "curve-style": "round-segments",
      "edge-distances": "node-position",
      "segment-weights": "data(weights)",
      "segment-distances": "data(distances)",
    },
  },
  {
    selector: "edge:loop",
    style: {
      "loop-direction": "90deg",
      "loop-sweep": "-30deg",
      "control-point-step-size": "data(reach)",
      "text-margin-x": "data(beside)",
    },
  },
  { selector: "node.faded", style: { "text-opacity": 0.6, "border-opacity": 0.3 } },
  { selector: "edge.faded", style: { "line-opacity": 0.25, "text-opacity": 0.5 } },
);

/** Nodes in layers from top to bottom. Each arc's label gets a place of its own. */
export function layered(nodes: LayeredNode[], arcs: LayeredArc[]): Drawing {
  const graph = new dagre.graphlib.Graph();
  graph.setGraph({ nodesep: 18, edgesep: 14, ranksep: 26, marginx: 24, marginy: 16 });
  for (const { id, label } of nodes) graph.setNode(id, { width: nodeWidth(label), height: nodeHeight(label) });
  const room = ({ label }: LayeredArc) => label.length * 7;
  for (const arc of arcs) {
    graph.setEdge(arc.source, arc.target, {
      width: room(arc) + (arc.source === arc.target ? 24 : 0),
      height: 10,
      labelpos: "c",
    });
  }
  dagre.layout(graph);

  const at = (id: string): Point => ({ x: graph.node(id).x, y: graph.node(id).y });
  const course = (arc: LayeredArc) => {
    if (arc.source === arc.target) return { reach: graph.node(arc.source).width / 2 + 16, beside: room(arc) / 2 + 3 };
    return relativeTo(at(arc.source), at(arc.target), graph.edge(arc.source, arc.target).points.slice(1, -1));
  };
  const elements: ElementDefinition[] = [
    ...nodes.map(({ classes, ...node }) => ({
      data: { ...node, ink: inkOn(node.fill), width: nodeWidth(node.label), height: nodeHeight(node.label) },
      position: at(node.id),
      classes,
    })),
    ...arcs.map(({ classes, ...arc }) => ({ data: { ...arc, ...course(arc) }, classes })),
  ];
  const { width = 0, height = 0 } = graph.graph();
  return { elements, width, height };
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
