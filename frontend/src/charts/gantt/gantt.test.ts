import { expect, test } from "vitest";
import type { GanttBar } from "../../api/types";
import { BAR_BUDGET, visibleBars } from "./visible";
import { fittingLabel, hoverText } from "./wording";

/** 10,000 operations on 20 rows, each busy half of the time. */
const bars: GanttBar[] = Array.from({ length: 10_000 }, (_, operation) => {
  const start = 2 * Math.floor(operation / 20);
  return { kind: "processing", row: operation % 20, start, end: start + 1, operation };
});
const operation = { product: "Blue", batch: 12, task: "react", unit: "R1", start: 0, release: 1, suppliers: [] };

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

test("a label shortens to fit its bar", () => {
  const labels = [200, 70, 40, 30, 20].map((pixels) => fittingLabel(operation, pixels));
  expect(labels).toEqual(["Blue #12 · react", "Blue #12", "Blue", "#12", ""]);
});

test("a size outlasts the name of its process", () => {
  const sized = { ...operation, product: "Cook in R1", task: "", size: 47.126 };
  const labels = [200, 50, 20, 10].map((pixels) => fittingLabel(sized, pixels));
  expect(labels).toEqual(["Cook · 47.13", "47.13", "47", ""]);
});

test("names stay text in labels and hovers", () => {
  const marked = { ...operation, product: "<a>", unit: "<i>" };
  const gantt = {
    rows: [{ name: "<i>", kind: "unit" as const }],
    products: [],
    operations: [],
    bars: [],
    end: 1,
    time_unit: "h",
  };
  const hover = hoverText(gantt, { kind: "processing", row: 0, start: 0, end: 1 }, marked);
  expect(hover).toBe("<b>&lt;a&gt;, batch 12 · task react</b><br>Processing on &lt;i&gt;<br>0 – 1 h (1 h)");
  expect(fittingLabel(marked, 30)).toBe("&lt;a&gt;");
});
