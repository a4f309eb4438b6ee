import type { Gantt, GanttBar, GanttOperation, Report } from "../../api/types";

export type OrderReport = Report["orders"][number];

export function isLate({ lateness }: OrderReport): boolean {
  return (lateness ?? 0) > 0;
}

export function orderName({ id, order, product }: OrderReport): string {
  return `${id ?? `Order ${order + 1}`} · ${product}`;
}

/** A chart with a few rows for each of these orders, and the first of each one's rows. Processing alone is drawn. */
export function byOrder(gantt: Gantt, all: OrderReport[], shown: OrderReport[]) {
  const firstBatches = new Map<OrderReport, number>();
  const made = new Map<string, number>();
  for (const order of all) {
    firstBatches.set(order, (made.get(order.product) ?? 0) + 1);
    made.set(order.product, (made.get(order.product) ?? 0) + order.batches);
  }
  const operationOf = (bar: GanttBar) => gantt.operations[bar.operation ?? -1] as GanttOperation;
  const processing = gantt.bars.filter(({ kind }) => kind === "processing").toSorted((a, b) => a.start - b.start);
  const byProduct = Map.groupBy(processing, (bar) => operationOf(bar).product);
  const chart: Gantt = { ...gantt, rows: [], bars: [] };
  chart.operations = gantt.operations.map((operation) => ({ ...operation, suppliers: [] }));
  const bands = shown.map((order) => {
    const [first, row] = [firstBatches.get(order) ?? 1, chart.rows.length];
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
    chart.rows.push(...free.map((_, lane) => ({ name: lane ? "" : orderName(order), kind: "unit" as const })));
    return { order, row, lanes: free.length };
  });
  return { chart, bands };
}

export type Band = ReturnType<typeof byOrder>["bands"][number];
