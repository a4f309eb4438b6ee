import { expect, test } from "vitest";
import { merged, namesIn } from "./tables";

const rows = (text: string) => text.split(" ").map((cell) => [cell]);

test("a merge keeps both sides' additions and removals", () => {
  expect(merged(rows("a b c d"), rows("a mine c d"), rows("a b c theirs"))).toEqual(rows("a mine c theirs"));
});

test("a row that both sides changed is kept in both forms", () => {
  expect(merged(rows("a b"), rows("a mine"), rows("a theirs"))).toEqual(rows("a mine theirs"));
});

test("a quoted name keeps its comma", () => {
  expect(namesIn('R1, "Mill, old"; R2')).toEqual(["R1", '"Mill, old"', "R2"]);
});
