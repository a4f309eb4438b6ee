import { expect, test } from "vitest";
import type { Gantt } from "../api/types";
import { onOneAxis } from "./axis";

function chart(time_unit: string, origin: string | null, end: number, product: string): Gantt {
  const bars = [{ kind: "processing" as const, row: 0, start: 0, end }];
  return { rows: [], products: [product], operations: [], bars, end, time_unit, origin };
}

test("charts with other starts and time units line up by date", () => {
  const charts = onOneAxis([chart("h", "2027-03-01T08:00Z", 2, "A"), chart("min", "2027-03-01T06:00Z", 90, "B")]);
  expect(charts.map(({ bars }) => [bars[0]?.start, bars[0]?.end])).toEqual([
    [2, 4],
    [0, 1.5],
  ]);
  expect(charts[1]?.products).toEqual(["A", "B"]);
});

test("if one has no dates, all count from their own starts", () => {
  const charts = onOneAxis([chart("h", "2027-03-01T08:00Z", 2, "A"), chart("d", null, 1, "A")]);
  expect(charts.map(({ origin, end }) => [origin, end])).toEqual([
    [null, 2],
    [null, 24],
  ]);
});
