import { expect, test } from "vitest";
import type { Operation } from "../api/types";
import { movesFrom, packed, sharing, unpacked, type Work } from "./history";

const solved: Operation[] = Array.from({ length: 1000 }, (_, at) => ({
  product: "A",
  batch: at + 1,
  task: "mix",
  unit: "Mixer",
  start: 2 * at,
  end: 2 * at + 1,
  release: 2 * at + 1,
}));

test("a hundred moves and pins among a thousand operations come back whole from under a megabyte", () => {
  const steps: Work[] = [
    { now: 0, pinned: [], moved: null, breakdowns: [], orders: [], failed: [], step: "", number: 0 },
  ];
  for (let number = 1; number <= 100; number++) {
    const last = steps.at(-1) as Work;
    const earlier = last.moved?.operations ?? solved;
    const later = earlier.map((each, at) => ({ ...each, start: each.start + (at === number ? 0.5 : 0) })).toReversed();
    const moved = number % 5 ? movesFrom(earlier, sharing(earlier, later), number) : last.moved;
    steps.push({ ...last, moved, number });
  }
  const text = JSON.stringify(packed({ steps, at: 40 }, solved));
  expect(text.length).toBeLessThan(1_000_000);
  expect(JSON.stringify(unpacked(JSON.parse(text), solved).steps.map(({ moved }) => moved))).toBe(
    JSON.stringify(steps.map(({ moved }) => moved)),
  );
});
