import { expect, test } from "vitest";
import type { Gantt, GanttBar } from "../../api/types";
import { labelling } from "./labels";
import { BAR_BUDGET, visibleBars } from "./visible";
import { hoverText } from "./wording";

/** 10,000 operations on 20 rows, each busy half of the time. */
const bars: GanttBar[] = Array.from({ length: 10_000 }, (_, operation) => {
  const start = 2 * Math.floor(operation / 20);
  return { kind: "processing", row: operation % 20, start, end: start + 1, operation };
});
const operation = {
  product: "Blue",
  batch: 12,
  name: "SO-1003/2",
  task: "react",
  unit: "R1",
  start: 0,
  release: 1,
  suppliers: [],
};
const order = { position: 0, name: "SO-1003", product: "Blue", first_batch: 11, last_batch: 12 };
const gantt: Gantt = { rows: [], products: [], operations: [], bars: [], orders: [order], end: 1, time_unit: "h" };

test("a crowded chart keeps to the budget, and its rows look as busy as they are", () => {
  const drawn = visibleBars(bars, [0, 1000], () => false);
  expect(drawn.length).toBeLessThanOrEqual(BAR_BUDGET);
  expect(drawn.reduce((busy, bar) => busy + bar.end - bar.start, 0)).toBe(10_000);
});

test("the selected batch keeps its own bars in a crowd", () => {
  expect(visibleBars(bars, [0, 1000], (bar) => bar.operation === 5000)).toContain(bars[5000]);
});

test("zoomed in, every bar in the range is drawn as it is", () => {
  const inside = bars.filter((bar) => bar.end > 100 && bar.start < 120);
  expect(visibleBars(bars, [100, 120], () => false)).toEqual(expect.arrayContaining(inside));
});

test("a label shortens to fit its bar, and keeps the order's number to the last", () => {
  const labels = [200, 120, 70, 50, 12, 5].map((width) => labelling(gantt)(operation, width, 33));
  expect(labels).toEqual([
    { text: "SO-1003/2 · Blue · react" },
    { text: "SO-1003/2 · Blue" },
    { text: "SO-1003/2<br>Blue" },
    { text: "1003/2" },
    { text: "1003/2", upright: true },
    { text: "" },
  ]);
});

test("a number that two orders end in stands for neither", () => {
  const orders = [order, { ...order, position: 1, name: "PO-1003", product: "Red" }];
  expect(labelling({ ...gantt, orders })(operation, 45, 20).text).toBe("");
});

test("a size outlasts the name of its process", () => {
  const sized = { ...operation, product: "Cook in R1", task: "", size: 47.126 };
  const labels = [200, 50, 20, 5].map((width) => labelling(gantt)(sized, width, 33).text);
  expect(labels).toEqual(["Cook · 47.13", "47.13", "47", ""]);
});

test("names stay text in labels and hovers", () => {
  const marked = { ...operation, product: "<a>", name: "<a>#1/2", unit: "<i>" };
  const chart: Gantt = { ...gantt, rows: [{ name: "<i>", kind: "unit" }], orders: [] };
  const hover = hoverText(chart, { kind: "processing", row: 0, start: 0, end: 1 }, marked);
  expect(hover).toBe("<b>&lt;a&gt;#1/2 · task react</b><br>Processing on &lt;i&gt;<br>0 – 1 h (1 h)");
  expect(labelling(chart)(marked, 60, 33).text).toBe("&lt;a&gt;#1/2");
});
