import type { Gantt, GanttOperation } from "../../api/types";
import { counted, escaped, rounded, shown } from "../../format/text";
import { wrapped } from "../shortening";
import { duration, moment, period } from "../time";
import { orderOf } from "./orders";
import type { DrawnBar } from "./visible";

const HOVER_LETTERS = 44;
const HOVER_NAME_LETTERS = 36;
const MOST_ATTRIBUTES = 8;

/** Whatever belongs to a batch. A chart's operations bring their `name`, and a result's their order. */
interface OfBatch {
  product: string;
  batch?: number | null;
  name?: string | null;
  order?: string | null;
  order_batch?: number | null;
}

/** The name that a batch has everywhere, such as PO-1/2. Without a batch, it is the product's. */
export function batchName({ product, batch, name, order, order_batch }: OfBatch): string {
  if (name) return name;
  if (order && order_batch) return `${order}/${order_batch}`;
  return batch ? `${product} #${batch}` : product;
}

/** The same item with its batch's name, as this chart knows it. */
export function namedIn<T extends OfBatch>({ operations }: Gantt, item: T): T {
  const own = operations.find(({ product, batch }) => product === item.product && batch === item.batch);
  return own ? { ...item, name: own.name } : item;
}

/** A batch's name, with its product unless the name already begins with that. */
export function batchTitle(item: OfBatch, cut = (name: string) => name): string {
  const name = batchName(item);
  const saysProduct =
    name === item.product || [`${item.product}#`, `${item.product} #`].some((at) => name.startsWith(at));
  return saysProduct ? cut(name) : `${cut(name)} · ${cut(item.product)}`;
}

export function operationName(operation: OfBatch & { task: string }): string {
  const { task } = operation;
  return `${batchName(operation)} (${task.length <= 2 ? "task " : ""}${task})`;
}

function activity({ kind, note, previous, closed }: DrawnBar): string {
  if (kind === "changeover") return `Changeover ${previous ? `from ${brief(previous)} ` : ""}to ${note}`;
  if (kind === "filling") return note ? `Feed from ${note}` : "Filling";
  if (kind === "processing") return note ? `Processing, fed continuously by ${note}` : "Processing";
  return { holding: "Holding", emptying: "Emptying", downtime: closed ? "Closed" : "Downtime" }[kind];
}

/** Plotly drops a hover that is taller than its chart, so a long name keeps only its two ends there. */
function brief(name: string): string {
  const letters = [...name];
  if (letters.length <= HOVER_NAME_LETTERS) return name;
  return `${letters.slice(0, 12).join("")}…${letters.slice(13 - HOVER_NAME_LETTERS).join("")}`;
}

/** Lines for a hover, the first in bold. Long ones are broken, so that the box fits a phone. */
export function hoverBox(lines: string[]): string {
  const [title, ...rest] = lines.map((line) => wrapped(line, HOVER_LETTERS).map(escaped).join("<br>"));
  return [`<b>${title}</b>`, ...rest].join("<br>");
}

function facts(gantt: Gantt, operation: GanttOperation): string[] {
  const { state, size, due } = operation;
  const attributes = Object.entries(orderOf(gantt, operation)?.attributes ?? {}).slice(0, MOST_ATTRIBUTES);
  return [
    ...(state ? [{ done: "Done", running: "Running" }[state]] : []),
    ...(size == null ? [] : [`Size ${shown(size)}`]),
    ...(due == null ? [] : [`Due ${moment(gantt, due)}`]),
    ...attributes.map(([name, text]) => `${brief(name)}: ${brief(text)}`),
  ];
}

export function hoverText(gantt: Gantt, bar: DrawnBar, operation: GanttOperation | undefined): string {
  const row = gantt.rows[bar.row];
  // A row may stand for an order.
  const vessel = brief((row?.kind === "unit" && operation?.unit) || (row?.name ?? ""));
  if (bar.merged) {
    return hoverBox([
      `${operation ? counted(bar.merged, "operation") : "Downtime"} on ${vessel}`,
      "Zoom in for details",
    ]);
  }
  const length = bar.end - bar.start;
  const what = [
    `${activity({ ...bar, note: brief(bar.note ?? "") })} on ${vessel}`,
    `${period(gantt, bar.start, bar.end)} (${gantt.origin ? `${rounded(length)} ${gantt.time_unit}` : duration(gantt, length)})`,
  ];
  if (!operation || bar.kind === "changeover") return hoverBox(what);
  const title = batchTitle(operation, brief) + (operation.task && ` · task ${brief(operation.task)}`);
  return hoverBox([title, ...what, ...facts(gantt, operation)]);
}
