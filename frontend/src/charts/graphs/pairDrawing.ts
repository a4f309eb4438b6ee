import type { LineReport } from "../../api/types";
import { shown } from "../../format/text";
import { INK, inkOn } from "../colours";
import type { Drawing } from "./GraphCanvas";
import { clipped, graphStyle, nodeWidth } from "./style";

export const PAIR_STYLE = graphStyle(
  { selector: "node", style: { height: 32, "font-weight": 600, "font-size": 13 } },
  { selector: "edge", style: { width: "data(width)", "font-size": 12, "control-point-step-size": 56 } },
  // Chords cross in the middle of the ring, so their counts sit near where they start.
  { selector: "edge[count]", style: { "source-label": "data(count)", "source-text-offset": "data(offset)" } },
  {
    selector: "edge:loop",
    style: { "loop-direction": "data(outward)", "loop-sweep": "50deg", "control-point-step-size": 44 },
  },
  { selector: ".picked", style: { "border-color": INK, "border-width": 3 } },
);

const MARGIN = 76;

/** Products on a ring, in the order in which they first run, with an arc for each pair. */
export function drawPairs(
  pairs: LineReport["pairs"],
  colourOf: (product: string) => string,
  picked: string | undefined,
  frameWidth: number,
): Drawing {
  const products = [...new Set(pairs.flatMap((pair) => [pair.from, pair.to]))];
  const widest = Math.max(...products.map((product) => nodeWidth(clipped(product, 14))));
  const radius = Math.max(115, (products.length * (widest + 44)) / (2 * Math.PI));
  const across = Math.max(radius, Math.min(1.5 * radius, (frameWidth - widest) / 2 - MARGIN));
  const angle = (product: string) => (2 * Math.PI * products.indexOf(product)) / products.length;
  const [width, height] = [2 * (across + MARGIN) + widest, 2 * (radius + MARGIN)];
  const at = (product: string) => ({
    x: width / 2 + across * Math.sin(angle(product)),
    y: height / 2 - radius * Math.cos(angle(product)),
  });
  const most = Math.max(2, ...pairs.map(({ count }) => count));
  const nodes = products.map((product) => {
    const [label, fill] = [clipped(product, 14), colourOf(product)];
    return {
      data: {
        id: `product ${product}`,
        product,
        label,
        fill,
        outline: fill,
        ink: inkOn(fill),
        width: nodeWidth(label),
      },
      position: at(product),
      classes: product === picked ? "picked" : "",
    };
  });
  const arcs = pairs.map(({ from, to, count }) => {
    const chord = Math.hypot(at(to).x - at(from).x, at(to).y - at(from).y);
    const labelling =
      from === to
        ? { label: shown(count), outward: `${(angle(from) * 180) / Math.PI}deg` }
        : { count: shown(count), offset: Math.max(12, (chord - widest) * 0.36) };
    return {
      data: { source: `product ${from}`, target: `product ${to}`, width: 1.2 + (2.3 * count) / most, ...labelling },
    };
  });
  return { elements: [...nodes, ...arcs], width, height };
}
