import { Badge } from "@mantine/core";
import { type Figure, written } from "./figures";

/** How a figure differs from an earlier value. A word says which way is better, as colour alone would not. */
export function Difference({ figure, from, timeUnit }: { figure: Figure; from?: number; timeUnit: string }) {
  const change = figure.value - (from ?? figure.value);
  if (Math.abs(change) < (figure.measure === "percent" ? 0.05 : 0.005)) return null;
  const gain = Math.sign(change) * figure.better;
  const size = written(figure, Math.abs(change), timeUnit).replace("%", " points");
  return (
    <Badge color={gain ? (gain > 0 ? "teal" : "red") : "gray"} miw="max-content">
      {change > 0 ? "+" : "−"}
      {size}
      {gain !== 0 && (gain > 0 ? ", better" : ", worse")}
    </Badge>
  );
}
