import type { PlantTables, Renaming } from "../api/types";

export type TableName =
  "Units" | "Tanks" | "Products" | "Recipes" | "Feeds" | "Changeovers" | "Shifts" | "Holidays" | "Downtime";
export type Rows = string[][];
export type Tables = Record<TableName, Rows>;
export type Section = Renaming["section"];

export const SECTION_OF: Partial<Record<TableName, Section>> = { Units: "units", Tanks: "tanks", Products: "products" };

/** A column whose cells name a unit, a tank or a product. A row that it `owns` goes when that is deleted. */
interface Mention {
  table: TableName;
  heading: string;
  owns?: boolean;
}

const owned = (heading: string, ...tables: TableName[]) => tables.map((table) => ({ table, heading, owns: true }));

const MENTIONS: Record<Section, Mention[]> = {
  units: [
    ...owned("Unit", "Units", "Shifts", "Holidays", "Downtime"),
    { table: "Recipes", heading: "Unit" },
    { table: "Changeovers", heading: "Units" },
  ],
  tanks: [
    ...owned("Tank", "Tanks"),
    { table: "Recipes", heading: "Tanks" },
    { table: "Changeovers", heading: "Units" },
  ],
  products: [
    ...owned("Product", "Products", "Recipes", "Feeds"),
    { table: "Changeovers", heading: "From" },
    { table: "Changeovers", heading: "To" },
  ],
};
const TASK_MENTIONS: Mention[] = [
  { table: "Recipes", heading: "After" },
  { table: "Feeds", heading: "Task" },
  { table: "Feeds", heading: "From" },
  { table: "Feeds", heading: "After" },
];

type Columns = PlantTables["columns"];

/** The names in a cell that lists several. One with a comma in it stands in quotation marks. */
export function namesIn(cell: string): string[] {
  return (cell.match(/\s*"(?:[^"]|"")*"|[^,;]+/g) ?? []).map((name) => name.trim()).filter(Boolean);
}

export function listed(name: string): string {
  return /^[^"].*[,;]|^-$|^none$/i.test(name) ? `"${name.replaceAll('"', '""')}"` : name;
}

export function unquoted(name: string): string {
  return /^".*"$/.test(name) ? name.slice(1, -1).replaceAll('""', '"') : name;
}

export function firstCells(rows: Rows): string[] {
  return rows.map(([name = ""]) => name.trim()).filter(Boolean);
}

export function productNames(tables: Tables): string[] {
  return [...new Set([...firstCells(tables.Products), ...firstCells(tables.Recipes)])];
}

function finder(columns: Columns, { table, heading }: Mention, name: string) {
  const at = columns[table]?.findIndex((column) => column.heading === heading) ?? -1;
  const isList = columns[table]?.[at]?.content === "names";
  const parts = (row: string[]) => (isList ? namesIn(row[at] ?? "") : [(row[at] ?? "").trim()]);
  const spelt = (text: string) => (isList ? listed(text.trim()) : text.trim());
  return {
    holds: (row: string[]) => parts(row).includes(spelt(name)),
    replace: (row: string[], next: string) =>
      row.with(
        at,
        parts(row)
          .map((part) => (part === spelt(name) ? spelt(next) : part))
          .join(", "),
      ),
  };
}

function replaced(tables: Tables, columns: Columns, mentions: Mention[], old: string, next: string, of?: string) {
  const result = { ...tables };
  for (const mention of mentions) {
    const { holds, replace } = finder(columns, mention, old);
    const applies = (row: string[]) => holds(row) && (of === undefined || row[0] === of);
    result[mention.table] = result[mention.table].map((row) => (applies(row) ? replace(row, next) : row));
  }
  return result;
}

export function renamed(tables: Tables, columns: Columns, renaming: Renaming): Tables {
  return replaced(tables, columns, MENTIONS[renaming.section], renaming.old, renaming.new);
}

export function withTaskRenamed(tables: Tables, columns: Columns, product: string, old: string, next: string): Tables {
  return replaced(tables, columns, TASK_MENTIONS, old, next, product);
}

/** Where a name is used, in words. Its own calendar or recipe does not count. */
export function usesOf(tables: Tables, columns: Columns, section: Section, name: string): string[] {
  const places = MENTIONS[section].flatMap((mention) => {
    const { holds } = finder(columns, mention, name);
    return tables[mention.table].flatMap((row, at) => {
      if (mention.owns || !holds(row)) return [];
      const task = row[1] ? `, task ${row[1]}` : "";
      return mention.table === "Recipes" ? `The recipe of ${row[0]}${task}` : `Changeover rule ${at + 1}`;
    });
  });
  return [...new Set(places)];
}

export function without(tables: Tables, columns: Columns, section: Section, name: string): Tables {
  const result = { ...tables };
  for (const mention of MENTIONS[section].filter(({ owns }) => owns)) {
    const { holds } = finder(columns, mention, name);
    result[mention.table] = result[mention.table].filter((row) => !holds(row));
  }
  return result;
}

/** Their rows, less those that I removed or changed, and with mine after the row that each followed. */
export function merged(base: Rows, mine: Rows, theirs: Rows): Rows {
  const key = (row: string[]) => JSON.stringify(row);
  if (JSON.stringify(theirs) === JSON.stringify(base)) return mine;
  const [inBase, inMine, inTheirs] = [base, mine, theirs].map((rows) => new Set(rows.map(key)));
  const followers = new Map<string | null, Rows>();
  let anchor: string | null = null;
  for (const row of mine) {
    if (inTheirs?.has(key(row))) anchor = key(row);
    else if (!inBase?.has(key(row))) followers.set(anchor, [...(followers.get(anchor) ?? []), row]);
  }
  const after = (anchor: string | null) => followers.get(anchor)?.splice(0) ?? [];
  const kept = theirs.filter((row) => inMine?.has(key(row)) || !inBase?.has(key(row)));
  return [...after(null), ...kept.flatMap((row) => [row, ...after(key(row))])];
}
