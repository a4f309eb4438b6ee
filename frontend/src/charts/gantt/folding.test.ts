import { expect, test } from "vitest";
import type { GanttBar } from "../../api/types";
import { closedTime, foldingOf, UNFOLDED } from "./folding";

const closed = (row: number, start: number, end: number): GanttBar => ({
  kind: "downtime",
  closed: true,
  row,
  start,
  end,
});

test("time is closed only while all units with a calendar are, and nothing is being made", () => {
  const bars: GanttBar[] = [
    closed(0, 16, 24),
    closed(1, 12, 26),
    { kind: "processing", row: 2, start: 10, end: 18 },
    { kind: "holding", row: 3, start: 10, end: 30 },
    closed(0, 40, 48),
    { kind: "downtime", row: 1, start: 40, end: 48 },
  ];
  expect(closedTime({ bars })).toEqual([[18, 24]]);
  expect(closedTime({ bars: bars.slice(2, 4) })).toEqual([]);
});

test("a folded axis keeps open time at its length, and gives every time back", () => {
  const { place, time } = foldingOf(
    [
      [16, 24],
      [40, 96],
    ],
    112,
  );
  expect(place(40) - place(24)).toBeCloseTo(16);
  expect(place(96) - place(40)).toBeLessThan(1);
  for (const each of [-5, 0, 16, 20, 24, 39.5, 70, 96, 200]) expect(time(place(each))).toBeCloseTo(each, 9);
  expect(foldingOf([], 10)).toBe(UNFOLDED);
});
