import { expect, test } from "vitest";
import { listIn, renamed } from "../names";
import { type Column, type Edits, isChanged, type Layout, mapSheets, type Snapshot, untouched } from "../sheets";
import type { Choices } from "./ledger";
import { merge } from "./merge";

function layout(name: string, identity: string[], columns: Record<string, Partial<Column>>): Layout {
  const plain = {
    hint: "",
    content: "name",
    words: [],
    required: false,
    defines: null,
    refers: [],
    is_owner: false,
    default: "",
  };
  const described = Object.entries(columns).map(([key, more]) => ({ ...plain, key, heading: key, ...more }));
  return { name, identity, columns: described, attribute_prefix: null };
}

const PRODUCT = { refers: ["products"] };
const LAYOUTS = [
  layout("Products", ["name"], { name: { defines: "products", required: true }, colour: {} }),
  layout("Recipes", ["product", "task"], {
    product: { ...PRODUCT, is_owner: true, required: true },
    task: { defines: "tasks" },
    time: {},
    after: { refers: ["tasks"], content: "names" },
  }),
  layout("Rules", ["from", "to"], { from: PRODUCT, to: PRODUCT, time: {} }),
  layout("Orders", ["id"], { id: { defines: "orders" }, product: { ...PRODUCT, required: true }, batches: {} }),
];
const keysIn = (sheet: string) => LAYOUTS.find(({ name }) => name === sheet)?.columns.map(({ key }) => key) ?? [];

/** Rows have spaces between them, and cells commas. A product's id is its position. */
function stored(texts: Record<string, string>): Snapshot {
  const sheets = mapSheets(texts, (text, sheet) =>
    text.split(" ").map((row) => {
      const cells = row.split(",").map((cell, at) => [keysIn(sheet)[at], cell]);
      return { id: String(Math.random()), cells: Object.fromEntries(cells.filter(([, cell]) => cell)) };
    }),
  );
  const names = (sheets.Products ?? []).map(({ cells }, at) => ({
    kind: "products",
    id: `${at}`,
    name: cells.name,
    plans: [],
  }));
  return { version: 0, sheets, names };
}

function spelt({ sheets }: Edits, sheet: string): string {
  const row = (cells: Record<string, string>) =>
    keysIn(sheet)
      .map((key) => cells[key] ?? "")
      .join(",")
      .replace(/,+$/, "");
  return (sheets[sheet] ?? []).map(({ cells }) => row(cells)).join(" ");
}

function merged(sheet: string, base: string, mine: string, theirs: string, choices: Choices = {}) {
  const edits = { ...untouched(stored({ [sheet]: base })), sheets: stored({ [sheet]: mine }).sheets };
  const found = merge(LAYOUTS, edits, stored({ [sheet]: theirs }), choices);
  return [spelt(found.edits, sheet), ...found.clashes.map((clash) => `${clash.mine} | ${clash.theirs}`)];
}

test.each([
  ["a new order of rows and a changed cell", "Recipes", "A,x,1 A,y,2", "A,y,2 A,x,1", "A,x,5 A,y,2", ["A,y,2 A,x,5"]],
  ["two recipes reordered", "Recipes", "A,x A,y B,x B,y", "A,y A,x B,x B,y", "A,x A,y B,y B,x", ["A,y A,x B,y B,x"]],
  [
    "one recipe reordered twice",
    "Recipes",
    "A,x A,y A,z",
    "A,y A,x A,z",
    "A,x A,z A,y",
    ["A,y A,x A,z", "A · y; A · x; A · z | A · x; A · z; A · y"],
  ],
  ["one new cell of the matrix", "Rules", ",,1", ",,1 A,B,2", ",,1 A,B,3", [",,1 A,B,2", "2 | 3"]],
  ["a broad rule and a narrow one", "Rules", "B,A,1", "B,A,1 A,,2", "B,A,1 A,B,3", ["B,A,1 A,,2 A,B,3"]],
  ["an added order and a changed one", "Orders", ",A,1 ,B,1", ",A,7 ,B,1", ",A,1 ,B,1 ,A,3", [",A,7 ,B,1 ,A,3"]],
  ["each of two equal orders", "Orders", ",A,1 ,A,1", ",A,1 ,A,2", ",A,3 ,A,1", [",A,3 ,A,2"]],
  ["a changed order that is gone", "Orders", "1,A,1", "1,A,2", "2,A,1", ["2,A,1 1,A,2", "batches 1 → 2 | removed"]],
  [
    "the same order with no number",
    "Orders",
    ",B,1",
    ",B,1 ,A,1",
    ",B,1 ,A,1",
    [",B,1 ,A,1 ,A,1", "keep it as a second row | one row is enough"],
  ],
  ["a task that they renamed", "Recipes", "A,x,1", "A,x,2 A,y,1,x", "A,z,1", ["A,z,2 A,y,1,z"]],
])("%s", (_, sheet, base, mine, theirs, expected) => expect(merged(sheet, base, mine, theirs)).toEqual(expected));

test("new names reach the other side's rows, and two new names for one product are a choice", () => {
  const base = stored({ Products: "A B", Recipes: "A,x,1", Rules: "A,B,1" });
  let edits = renamed(LAYOUTS, untouched(base), { kind: "tasks", name: "x", within: "A" }, "y");
  edits = renamed(LAYOUTS, edits, { kind: "products", name: "A" }, "Mine");
  const newer = stored({ Products: "Theirs,red C", Recipes: "Theirs,x,4", Rules: "Theirs,C,1 C,Theirs,2" });
  const [clash] = merge(LAYOUTS, edits, newer).clashes;
  expect([clash?.mine, clash?.theirs]).toEqual(["Mine", "Theirs"]);
  const kept = merge(LAYOUTS, edits, newer).edits;
  expect(["Products", "Recipes", "Rules"].map((sheet) => spelt(kept, sheet))).toEqual([
    "Mine,red C",
    "Mine,y,4",
    "Mine,C,1 C,Mine,2",
  ]);
  const yielded = merge(LAYOUTS, edits, newer, { [clash?.key ?? ""]: "theirs" }).edits;
  expect(yielded.renamings).toEqual([{ kind: "tasks", old: "x", new: "y", within: "Theirs" }]);
});

test("whatever one side alone does to a list comes through, and nothing clashes", () => {
  let seed = 1;
  const below = (limit: number) => {
    seed = (seed * 48271) % 2147483647;
    return seed % limit;
  };
  const list = () =>
    Array.from(
      { length: 1 + below(6) },
      (_, at) => [below(9), `${below(2) ? at + 1 : ""},${"AB"[below(2)]},${1 + below(2)}`] as const,
    );
  const orders = () =>
    list()
      .sort(([one], [other]) => one - other)
      .map(([, row]) => row)
      .join(" ");
  for (let round = 0; round < 500; round += 1) {
    const base = orders();
    const changed = orders();
    expect(merged("Orders", base, changed, base)).toEqual([changed]);
    expect(merged("Orders", base, base, changed)).toEqual([changed]);
    expect(isChanged(merge(LAYOUTS, untouched(stored({ Orders: base })), stored({ Orders: changed })).edits)).toBe(
      false,
    );
  }
});

test("a quoted name keeps its comma", () => {
  expect(listIn('R1, "Mill, old"; R2')).toEqual(["R1", "Mill, old", "R2"]);
});
