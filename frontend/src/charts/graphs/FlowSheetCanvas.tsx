import { useDebouncedValue } from "@mantine/hooks";
import { useMemo } from "react";
import type { MixProblem } from "../../api/types";
import { drawFlowSheet } from "./flowSheetDrawing";
import { GraphCanvas } from "./GraphCanvas";
import { graphStyle } from "./style";

const STYLE = graphStyle(
  { selector: ".material", style: { shape: "ellipse", "font-weight": 600 } },
  { selector: ".unlimited", style: { "border-style": "dashed" } },
  {
    selector: ".routed",
    style: {
      "curve-style": "round-segments",
      "edge-distances": "node-position",
      "segment-weights": "data(weights)",
      "segment-distances": "data(distances)",
    },
  },
  { selector: "node.faded", style: { "text-opacity": 0.6, "border-opacity": 0.3 } },
  { selector: "edge.faded", style: { "line-opacity": 0.25, "text-opacity": 0.5 } },
);

interface Props {
  problem: MixProblem;
  batches?: ReadonlyMap<string, number>;
}

export default function FlowSheetCanvas({ problem, batches }: Props) {
  const [settled] = useDebouncedValue(problem, 300);
  const draw = useMemo(() => {
    const drawing = drawFlowSheet(settled, batches);
    return () => drawing;
  }, [settled, batches]);
  return <GraphCanvas label="Flow sheet graph" draw={draw} style={STYLE} />;
}
