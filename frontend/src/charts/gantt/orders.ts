import type { Gantt, GanttBar, GanttOperation, Report } from "../../api/types";

export type OrderReport = Report["orders"][number];
export type GanttOrder = NonNullable<Gantt["orders"]>[number];

const NO_ORDERS: GanttOrder[] = [];
const indexes = new WeakMap<GanttOrder[], { at: Map<number, GanttOrder>; making: Map<string, GanttOrder[]> }>();

function indexOf({ orders = NO_ORDERS }: Gantt) {
  const index = indexes.get(orders) ?? {
    at: new Map(orders.map((order) => [order.position, order])),
    making: Map.groupBy(orders, ({ product }) => product),
  };
  indexes.set(orders, index);
  return index;
}

/** The chart's entry for an order of the report. */
export function orderFor(gantt: Gantt, { order }: OrderReport): GanttOrder | undefined {
  return indexOf(gantt).at.get(order);
}

/** The order that a batch belongs to. */
export function orderOf(gantt: Gantt, { product, batch }: { product: string; batch: number }): GanttOrder | undefined {
  return indexOf(gantt)
    .making.get(product)
    ?.find(({ last_batch }) => batch <= last_batch);
}

export function isLate({ lateness }: OrderReport): boolean {
  return (lateness ?? 0) > 0;
}

/** An order's name, with its product unless the name already begins with that. */
export function orderTitle({ name, product }: GanttOrder): string {
  return name.startsWith(`${product}#`) ? name : `${name} · ${product}`;
}

/** A chart with a few rows for each of these orders, and the first of each one's rows. Processing alone is drawn. */
export function byOrder(gantt: Gantt, shown: OrderReport[]) {
  const operationOf = (bar: GanttBar) => gantt.operations[bar.operation ?? -1] as GanttOperation;
  const processing = gantt.bars.filter(({ kind }) => kind === "processing").toSorted((a, b) => a.start - b.start);
  const byProduct = Map.groupBy(processing, (bar) => operationOf(bar).product);
  const chart: Gantt = { ...gantt, rows: [], bars: [] };
  chart.operations = gantt.operations.map((operation) => ({ ...operation, suppliers: [] }));
  const bands = shown.map((order) => {
    const own = orderFor(gantt, order);
    const first = own?.first_batch ?? 1;
    const row = chart.rows.length;
    const batches = [...Map.groupBy(byProduct.get(order.product) ?? [], (bar) => operationOf(bar).batch)];
    // When each lane is free. A batch keeps to one lane, except for tasks that run side by side.
    const free = [0];
    for (const [, bars] of batches.filter(([batch]) => batch >= first && batch < first + order.batches)) {
      let lane = 0;
      for (const bar of bars) {
        if ((free[lane] ?? 0) > bar.start) lane = [...free, 0].findIndex((time) => time <= bar.start);
        free[lane] = bar.end;
        chart.bars.push({ ...bar, row: row + lane });
      }
    }
    chart.rows.push(...free.map((_, lane) => ({ name: lane || !own ? "" : orderTitle(own), kind: "unit" as const })));
    return { order, row, lanes: free.length };
  });
  return { chart, bands };
}

export type Band = ReturnType<typeof byOrder>["bands"][number];
