import type { components } from "../api/schema";

type Difference = components["schemas"]["Difference"];

/** One change to many units, such as new shifts for all, is one line, so that it hides no other. */
export function gathered(items: Difference[]): (Difference & { count: number })[] {
  const lines = new Map<string | number, Difference & { count: number }>();
  items.forEach((item, position) => {
    const key = item.section === "units" && item.change === "changed" ? item.detail : position;
    const line = lines.get(key);
    lines.set(
      key,
      line ? { ...line, name: `${line.name}, ${item.name}`, count: line.count + 1 } : { ...item, count: 1 },
    );
  });
  return [...lines.values()];
}
