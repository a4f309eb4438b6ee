import { expect, test } from "vitest";
import type { Gantt } from "../../api/types";
import { byOrder } from "./orders";

test("an order has its own batches, in as many rows as overlap", () => {
  const starts = [0, 1, 2, 3];
  const gantt: Gantt = {
    rows: [],
    products: ["A"],
    operations: starts.map((start) => ({
      product: "A",
      batch: start + 1,
      task: "mix",
      unit: "M",
      start,
      release: start + 2,
      suppliers: [],
    })),
    bars: starts.map((start) => ({ kind: "processing", row: 0, start, end: start + 2, operation: start })),
    orders: [
      { position: 0, name: "A#1", product: "A", first_batch: 1, last_batch: 1 },
      { position: 1, name: "PO-7", product: "A", first_batch: 2, last_batch: 4 },
    ],
    end: 5,
    time_unit: "h",
  };
  const orders = [1, 3].map((batches, order) => ({ order, product: "A", batches, finish: 5 }));
  const { chart } = byOrder(gantt, orders.slice(1));
  expect(chart.rows.map(({ name }) => name)).toEqual(["PO-7 · A", ""]);
  expect(chart.bars.map(({ operation, row }) => [operation, row])).toEqual([
    [1, 0],
    [2, 1],
    [3, 0],
  ]);
});
