import { useMemo } from "react";
import { GraphCanvas } from "./GraphCanvas";
import { LAYERED_STYLE, type LayeredArc, type LayeredNode, layered } from "./layered";

interface Props {
  label: string;
  /** Keep it stable between renders. */
  graph: { nodes: LayeredNode[]; arcs: LayeredArc[] };
}

export function LayeredGraph({ label, graph }: Props) {
  const draw = useMemo(() => {
    const drawing = layered(graph.nodes, graph.arcs);
    return () => drawing;
  }, [graph]);
  return <GraphCanvas label={label} draw={draw} style={LAYERED_STYLE} />;
}
