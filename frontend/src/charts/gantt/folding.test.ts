import { expect, test } from "vitest";
import { foldingOf, UNFOLDED } from "./folding";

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
