import type { components } from "../api/schema";
import type { Answers } from "../grid/Questions";

type Schemas = components["schemas"];
export type StoredSheets = Schemas["Sheets"];
export type Layout = Schemas["SheetLayout"];
export type Column = Schemas["SheetColumn"];
export type PartName = Schemas["PartName"];
export type Renaming = Schemas["NewName"];

export const SETTINGS = "Settings";

/** The filled cells of a row, by the keys of their columns. */
export type Cells = Record<string, string>;

/** `unread` are the keys of the cells that were typed, and that the server has not yet spelt out. */
export interface Row {
  id: string;
  cells: Cells;
  unread?: string[];
}

/** The rows of every sheet, by its name. */
export type Sheets = Record<string, Row[]>;

/** A plant or a plan as it was stored. */
export interface Snapshot {
  version: number;
  sheets: Sheets;
  names: PartName[];
}

/** `sheets` began as those of `base`, and a row keeps its id. Each renaming leads from a name in `base`. */
export interface Edits {
  base: Snapshot;
  sheets: Sheets;
  renamings: Renaming[];
  answers: Answers;
}

export function freshId(): string {
  return Math.random().toString(36).slice(2);
}

export function rowsFrom(listed: Cells[]): Row[] {
  return listed.map((cells) => ({ id: freshId(), cells }));
}

export function mapSheets<A, B>(sheets: Record<string, A>, change: (rows: A, name: string) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(sheets).map(([name, rows]) => [name, change(rows, name)]));
}

export function snapshotOf({ version, rows, names }: StoredSheets): Snapshot {
  return { version, sheets: mapSheets(rows, rowsFrom), names };
}

export function untouched(base: Snapshot): Edits {
  return { base, sheets: base.sheets, renamings: [], answers: {} };
}

export function textIn(row: Row | undefined, key: string): string {
  return row?.cells[key]?.trim() ?? "";
}

export function isFilled(row: Row): boolean {
  return Object.values(row.cells).some((text) => text.trim());
}

export function keysOf(...rows: (Row | undefined)[]): string[] {
  return [...new Set(rows.flatMap((row) => Object.keys(row?.cells ?? {})))];
}

export function isSame(one: Row, other: Row | undefined): boolean {
  return one === other || (!!other && keysOf(one, other).every((key) => textIn(one, key) === textIn(other, key)));
}

/** The row with these texts typed into it. */
export function withTyped(row: Row, typed: Cells): Row {
  const cells = Object.fromEntries(Object.entries({ ...row.cells, ...typed }).filter(([, text]) => text));
  const unread = new Set([...(row.unread ?? []), ...Object.keys(typed)]);
  return { id: row.id, cells, unread: [...unread].filter((key) => key in cells) };
}

export function isChanged({ base, sheets, renamings }: Edits): boolean {
  const differs = ([name, rows]: [string, Row[]]) => {
    if (rows === base.sheets[name]) return false;
    const before = base.sheets[name]?.filter(isFilled) ?? [];
    const after = rows.filter(isFilled);
    return before.length !== after.length || after.some((row, at) => !isSame(row, before[at]));
  };
  return renamings.length > 0 || Object.entries(sheets).some(differs);
}

export function attributeColumn(layout: Layout, name: string): Column {
  return {
    key: `${layout.attribute_prefix}${name}`,
    heading: name,
    hint: "Your own text. It changes no schedule, and reaches the charts and the hand-outs.",
    content: "attribute",
    words: [],
    required: false,
    defines: null,
    refers: [],
    is_owner: false,
    default: "",
  };
}

export function headingOf(layout: Layout, key: string): string {
  return layout.columns.find((column) => column.key === key)?.heading ?? key.replace(layout.attribute_prefix ?? "", "");
}

/** What a planner knows a row by, such as "Recipes, White · mix · R1". */
export function placeOf(layout: Layout, row: Row): string {
  if (layout.name === SETTINGS) return SETTINGS;
  const naming = layout.columns.filter(({ key, required, content }) => {
    return layout.identity.includes(key) || (required && content === "name");
  });
  const isPair = ["from", "to"].every((key) => layout.identity.includes(key));
  const texts = naming.flatMap(({ key }) => {
    if (isPair && key === "from") return `${textIn(row, "from") || "any"} → ${textIn(row, "to") || "any"}`;
    return isPair && key === "to" ? [] : textIn(row, key) || [];
  });
  return [layout.name, texts.join(" · ")].filter(Boolean).join(", ");
}
