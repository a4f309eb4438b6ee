import { expect, test } from "vitest";
import { cellsIn, placedInMatrix } from "./clipboard";

const AT = { row: 0, column: 0 };

test("a spreadsheet's clipboard keeps empty cells and quoted line breaks", () => {
  expect(cellsIn('a\t\t"b\r\nc"\r\n5" pipe\t007\t\r\n')).toEqual([
    ["a", "", "b c"],
    ['5" pipe', "007", ""],
  ]);
});

test("a matrix goes by its labels", () => {
  expect(placedInMatrix(cellsIn("\tB\tA\nb\t0\t2"), AT, ["A", "B"]).edits).toEqual([
    { row: 1, column: 1, text: "0" },
    { row: 1, column: 0, text: "2" },
  ]);
});

test("cells that have no column are counted", () => {
  expect(placedInMatrix([["1", "2", "3"]], AT, ["A", "B"]).leftOut).toBe(1);
});

test("a table is read from Markdown, with or without its fence", () => {
  const cells = [
    ["Product", "Due"],
    ["A, B", "2027-03-05"],
  ];
  expect(cellsIn("```\n| Product | Due |\n|---|--:|\n| A, B | 2027-03-05 |\n```\n")).toEqual(cells);
  expect(cellsIn('Here:\n```csv\nProduct,Due\n"A, B",2027-03-05\n```')).toEqual(cells);
});
