import { expect, test } from "vitest";
import { gridStep, nudged, snapped } from "./placing";

test("the grid gets finer as the chart is zoomed in", () => {
  expect([0.1, 6, 25, 500].map((pixels) => gridStep({ time_unit: "h" }, pixels))).toEqual([24, 1, 0.25, 0.05]);
});

test("a drop goes to a near edge, or else to the grid, and never before the plan", () => {
  expect([3.1, 4.2, -2].map((time) => snapped(time, [3.3], 0.5, 20))).toEqual([3.3, 4, 0]);
});

test("a nudge stops at an edge on its way", () => {
  expect([3, 3.3].map((time) => nudged(time, [3.3], 0.5, 1))).toEqual([3.3, 3.5]);
  expect([3.5, 3.3, 0].map((time) => nudged(time, [3.3], 0.5, -1))).toEqual([3.3, 3, 0]);
});
