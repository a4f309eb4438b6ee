import { expect, test } from "vitest";
import { shortening, wrapped } from "./shortening";

test("a cut name keeps what tells it from the others", () => {
  const names = ["Fermentation tank 12000 l no. 1", "Fermentation tank 12000 l no. 2", "Pasteuriser north hall", "Cup"];
  expect(names.map(shortening(names, 18))).toEqual([
    "Fermen…000 l no. 1",
    "Fermen…000 l no. 2",
    "Pasteuriser north…",
    "Cup",
  ]);
});

test("no two names are cut alike, wherever they differ", () => {
  const filler = "x".repeat(48);
  const names = ["A", "B"].flatMap((first) =>
    ["1", "2"].map((second) => [filler, first, filler, second, filler].join("")),
  );
  const labels = names.map(shortening(names, 14));
  expect(new Set(labels).size).toBe(4);
  expect(Math.max(...labels.map(({ length }) => length))).toBeLessThanOrEqual(14);
});

test("lines break at spaces, or else within a word", () => {
  expect(wrapped("one two threefourfive", 8)).toEqual(["one two", "threefou", "rfive"]);
});
