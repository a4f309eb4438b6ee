import { expect, test } from "vitest";
import type { MappedColumn, MappedSheet } from "../api/types";
import { withChanges, withKept, withMeaning, withoutColumns, withoutHints } from "./answers";

const values = ["Draft", "Open"].map((text) => ({ text, rows: 1, is_kept: true }));
const state = { topic: "State", meaning: "status", is_answered: true, values } as MappedColumn;
const phase = { topic: "Phase", meaning: "ignore", is_answered: false } as MappedColumn;
const sheet = { prefix: "W!", columns: [state, phase], answers: { "skip:State": "Held" } } as unknown as MappedSheet;

test("a filter keeps what it said of values that this week's file lacks", () => {
  expect(withKept(sheet, state, ["Open"], true)).toEqual({
    "W!skip:State": "Held|Draft",
    "W!keep:State": "Open",
    "W!only:State": "",
  });
});

test("a meaning moves from one column to another", () => {
  expect(withMeaning(sheet, phase, "status")).toEqual({ "W!column:State": "ignore", "W!column:Phase": "status" });
});

test("another header withdraws the answers on that sheet's columns alone", () => {
  const kept = { "X!column:A": "due", "W!B2": "5", start: "today" };
  const answers = { ...kept, "W!column:A": "due", "W!skip:A": "x" };
  expect(withChanges(answers, withoutColumns(answers, sheet))).toEqual(kept);
});

test("a note loses the answer that it names, and keeps its other brackets", () => {
  const note = 'Struck-through rows are left out (struck=keep imports them): row 5 ("a=b").';
  expect(withoutHints(note)).toBe('Struck-through rows are left out: row 5 ("a=b").');
});
