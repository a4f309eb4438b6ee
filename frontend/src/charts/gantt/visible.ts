import type { GanttBar } from "../../api/types";
import type { Range } from "../time";

/** `merged` counts the operations that a bar stands for, when they are too thin to draw one by one. */
export type DrawnBar = GanttBar & { merged?: number };

/** SVG redraws about this many bars without a noticeable pause. */
export const BAR_BUDGET = 1600;

export function isCrowded(bars: GanttBar[], [start, end]: Range): boolean {
  return bars.filter((bar) => bar.end > start && bar.start < end).length > BAR_BUDGET;
}

/** The bars to draw for a range. Beyond the budget, thin neighbours merge, except those that `keep` names. */
export function visibleBars(bars: GanttBar[], [start, end]: Range, keep: (bar: GanttBar) => boolean): DrawnBar[] {
  const within = (margin: number) => bars.filter((bar) => bar.end > start - margin && bar.start < end + margin);
  // Bars beside the range spare a pan from showing blank rows.
  const roomy = within((end - start) / 2);
  if (roomy.length <= BAR_BUDGET) return roomy;
  const shown = within(0);
  if (shown.length <= BAR_BUDGET) return shown;

  const cell = ((end - start) * new Set(shown.map((bar) => bar.row)).size) / BAR_BUDGET;
  const drawn: DrawnBar[] = [];
  const cells = new Map<string, GanttBar[]>();
  const kept: DrawnBar[] = [];
  for (const bar of shown) {
    if (bar.end - bar.start >= cell) drawn.push(bar);
    else if (bar.kind !== "changeover") {
      const key = `${bar.row} ${Math.floor(bar.start / cell)} ${bar.kind === "downtime"}`;
      const neighbours = cells.get(key) ?? [];
      neighbours.push(bar);
      cells.set(key, neighbours);
      if (keep(bar)) kept.push(bar);
    }
  }
  for (const neighbours of cells.values()) drawn.push(merged(neighbours));
  return drawn.length + kept.length <= 2 * BAR_BUDGET ? [...drawn, ...kept] : drawn;
}

/** One bar as long as all of these together, so that a row looks as busy as it is, in the colour of the longest. */
function merged(bars: GanttBar[]): DrawnBar {
  const length = (bar: GanttBar) => bar.end - bar.start;
  const longest = bars.reduce((best, bar) => (length(bar) > length(best) ? bar : best));
  if (bars.length === 1) return longest;
  const start = bars.reduce((first, bar) => Math.min(first, bar.start), longest.start);
  const end = bars.reduce((sum, bar) => sum + length(bar), start);
  const held = bars.reduce((sum, bar) => sum + (bar.kind === "holding" ? length(bar) : 0), 0);
  const kind = longest.kind === "downtime" ? "downtime" : 2 * held > end - start ? "holding" : "processing";
  return { ...longest, kind, start, end, note: "", merged: new Set(bars.map((bar) => bar.operation)).size };
}
