import { useRef } from "react";
import type { Gantt, OperationId } from "../../api/types";
import { type OrderReport, orderFor } from "../../charts/gantt/orders";
import type { TimeWindow } from "../../charts/gantt/useTimeWindow";
import { follows, isSame, type Selecting, type Selection } from "../../charts/selection";
import type { Range } from "../../charts/time";

// Of the stretch that is shown, the share that is left free on each side.
const MARGIN = 0.12;

/** Ways from a row of a table to its bars. `chart` is for the element that holds the Gantt chart. */
export function useLeading(gantt: Gantt | undefined, view: TimeWindow, { selection, onSelect }: Selecting) {
  const chart = useRef<HTMLDivElement>(null);

  /** Of a stretch that is too long to load at once, this shows the beginning. */
  function toTime([start, end]: Range) {
    const margin = Math.min(end - start, view.widest) * MARGIN;
    view.show([start - margin, Math.min(end + margin, start - margin + view.widest)]);
    chart.current?.scrollIntoView({ block: "start" });
  }

  function toSelection(wanted: Selection, range?: Range) {
    if (!isSame(wanted, selection)) onSelect(wanted);
    const own = gantt?.operations.filter((operation) => follows(wanted, operation)) ?? [];
    const start = own.reduce((first, { start }) => Math.min(first, start), Number.POSITIVE_INFINITY);
    const end = own.reduce((last, { release }) => Math.max(last, release), 0);
    toTime(range ?? (own.length ? [start, end] : view.range));
  }

  function toOrder(order: OrderReport) {
    const own = gantt && orderFor(gantt, order);
    if (!own) return;
    // A chart that loads by window may not hold the order's bars yet, so it goes to where the order finishes.
    const span = view.range[1] - view.range[0];
    const isWindowed = view.widest < view.end - view.start;
    const finishing: Range = [order.finish - span * (1 - 2 * MARGIN), order.finish];
    toSelection(
      { product: own.product, batches: [own.first_batch, own.last_batch] },
      isWindowed ? finishing : undefined,
    );
  }

  function toOperation({ product, batch, task }: OperationId) {
    toSelection({ product, batch, task });
  }

  return { chart, toTime, toOperation, toOrder };
}
