import { expect, test } from "vitest";
import { cellsIn, edited, placed } from "./clipboard";

const AT = { row: 0, column: 0 };
const pasted = (text: string, headings: string[], labels?: string[]) =>
  edited(
    [],
    placed(cellsIn(text), AT, headings, labels).edits,
    headings.map(() => ""),
  );

test("a spreadsheet's clipboard keeps empty cells and quoted line breaks", () => {
  expect(cellsIn('a\t\t"b\r\nc"\r\n5" pipe\t007\t\r\n')).toEqual([
    ["a", "", "b c"],
    ['5" pipe', "007", ""],
  ]);
});

test("a pasted header sorts the columns and gives its unit to the numbers", () => {
  expect(pasted("TIME (min)\tunit\n90\tR1", ["Task", "Unit", "Time (h)"])).toEqual([["", "R1", "90 min"]]);
});

test("a matrix goes by its labels", () => {
  expect(pasted("\tB\tA\nB\t0\t2\nA\t1\t0", ["A", "B"], ["A", "B"])).toEqual([
    ["0", "1"],
    ["2", "0"],
  ]);
});

test("cells that have no column are counted", () => {
  expect(placed([["1", "2", "3"]], AT, ["A", "B"]).leftOut).toBe(1);
});

test("a table is read from Markdown, with or without its fence", () => {
  const cells = [
    ["Product", "Due"],
    ["A, B", "2027-03-05"],
  ];
  expect(cellsIn("```\n| Product | Due |\n|---|--:|\n| A, B | 2027-03-05 |\n```\n")).toEqual(cells);
  expect(cellsIn('Here:\n```csv\nProduct,Due\n"A, B",2027-03-05\n```')).toEqual(cells);
});
