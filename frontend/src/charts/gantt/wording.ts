import type { Gantt, GanttOperation, OperationId } from "../../api/types";
import { counted, escaped, rounded, shown } from "../../format/text";
import { duration, moment, period } from "../time";
import type { DrawnBar } from "./visible";

// A generous width for a letter at the labels' size.
const LETTER_PIXELS = 7;

export function batchName({ product, batch }: { product: string; batch?: number | null }): string {
  return batch ? `${product}, batch ${shown(batch)}` : product;
}

export function operationName({ product, batch, task }: OperationId): string {
  return `${product} #${batch} (${task.length <= 2 ? "task " : ""}${task})`;
}

function sizedLabels(process: string, unit: string, size: number): string[] {
  // The row already names the unit.
  const name = process.endsWith(` in ${unit}`) ? process.slice(0, -` in ${unit}`.length) : process;
  const whole = size < 10 ? rounded(size) : shown(Math.round(size));
  return [`${name} · ${rounded(size)}`, rounded(size), whole];
}

/** The fullest label that fits inside a bar, so that labels never touch. A size outlasts the name. */
export function fittingLabel({ product, batch, task, unit, size }: GanttOperation, pixels: number): string {
  const numbered = `${product} #${batch}`;
  const labels =
    size == null
      ? [task.length > 2 ? `${numbered} · ${task}` : numbered, numbered, product, `#${batch}`]
      : sizedLabels(product, unit, size);
  return escaped(labels.find((label) => label.length * LETTER_PIXELS + 5 <= pixels) ?? "");
}

function activity({ kind, note }: DrawnBar): string {
  if (kind === "changeover") return `Changeover to ${note}`;
  if (kind === "filling") return note ? `Feed from ${note}` : "Filling";
  if (kind === "processing") return note ? `Processing, fed continuously by ${note}` : "Processing";
  return { holding: "Holding", emptying: "Emptying", downtime: "Downtime" }[kind];
}

export function hoverText(gantt: Gantt, bar: DrawnBar, operation: GanttOperation | undefined): string {
  const row = gantt.rows[bar.row];
  // A row may stand for an order.
  const vessel = (row?.kind === "unit" && operation?.unit) || (row?.name ?? "");
  const when = `${period(gantt, bar.start, bar.end)} (${duration(gantt, bar.end - bar.start)})`;
  let lines = [`${activity(bar)} on ${vessel}`, when];
  if (bar.merged) {
    lines = [`${operation ? counted(bar.merged, "operation") : "Downtime"} on ${vessel}`, "Zoom in for details"];
  } else if (operation && bar.kind !== "changeover") {
    lines.unshift(batchName(operation) + (operation.task && ` · task ${operation.task}`));
    if (operation.size != null) lines.push(`Size ${shown(operation.size)}`);
    if (operation.order) lines.push(`Order ${operation.order}`);
    if (operation.due != null) lines.push(`Due ${moment(gantt, operation.due)}`);
  }
  const [title, ...rest] = lines.map(escaped);
  return [`<b>${title}</b>`, ...rest].join("<br>");
}
