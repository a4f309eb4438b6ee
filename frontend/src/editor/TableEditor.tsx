import { Text, Title } from "@mantine/core";
import { type Edit, edited, moved } from "../grid/clipboard";
import { Grid, type GridColumn } from "../grid/Grid";
import { firstCells, productNames, type Rows, SECTION_OF, type TableName, withTaskRenamed } from "./tables";
import type { Naming } from "./useNaming";
import type { PlantDraft } from "./usePlantDraft";

const WIDTHS: Record<string, number> = { name: 120, names: 110, duration: 88, word: 72, flag: 84, moment: 130 };
const ORDERED: TableName[] = ["Recipes", "Changeovers"];
const FALLBACKS: Record<string, string> = {
  "Changeovers Units": "every unit",
  "Changeovers From": "any product",
  "Changeovers To": "any product",
};

export interface Editor {
  draft: PlantDraft;
  naming: Naming;
}

interface Props extends Editor {
  table: TableName;
  title?: string;
  hint?: string;
  /** Shows only this product's rows, without the column that names it. */
  product?: string;
}

function optionsFor({ tables }: PlantDraft, table: TableName, heading: string, product?: string): string[] | undefined {
  if (table in SECTION_OF) return undefined;
  const tasks = () => tables.Recipes.flatMap(([of, task]) => (of === product && task ? task : []));
  const options: Record<string, () => string[]> = {
    Unit: () => [...firstCells(tables.Units), ...(table === "Recipes" ? [] : ["all"])],
    Units: () => firstCells([...tables.Units, ...tables.Tanks]),
    Tanks: () => firstCells(tables.Tanks),
    Product: () => productNames(tables),
    From: () => (table === "Feeds" ? tasks() : productNames(tables)),
    To: () => productNames(tables),
    Task: () => (table === "Feeds" ? tasks() : []),
    After: tasks,
    Continuous: () => ["yes", "no"],
    Days: () => ["Mon-Fri", "Mon-Sat", "Mon-Sun", "Sat, Sun"],
  };
  return options[heading]?.();
}

/** A pasted recipe may name its product only once, but here each row must say whose it is. */
function withProductsFilledIn(rows: Rows): Rows {
  let above = "";
  return rows.map((row) => {
    above = row[0]?.trim() || above;
    return row.some(Boolean) ? row.with(0, above) : row;
  });
}

/** What the row says of its whole task passes to the task's next row. */
function withoutTaskRow(rows: Rows, at: number): Rows {
  const [product, task, _unit, _time, ...shared] = rows[at] ?? [];
  const rest = rows.toSpliced(at, 1);
  const heir = rest.findIndex((row) => task && row[0] === product && row[1] === task);
  const inherit = (row: string[]) =>
    row.map((text, column) => text || (shared[column - row.length + shared.length] ?? ""));
  return rest.map((row, position) => (position === heir ? inherit(row) : row));
}

/** One table of the plant. */
export function TableEditor({ draft, naming, table, title, hint, product }: Props) {
  const all = draft.tables[table];
  const section = SECTION_OF[table];
  const hidden = product === undefined ? 0 : 1;
  const positions = all.flatMap((row, at) => (product === undefined || row[0]?.trim() === product ? at : []));
  const described = draft.columns[table] ?? [];
  const blank = described.map((_, column) => (column ? "" : (product ?? "")));
  const columns: GridColumn[] = described.slice(hidden).map(({ heading, hint, content, words }, column) => ({
    title: content === "duration" ? `${heading} (${draft.settings.time_unit})` : heading,
    hint: hint.replace("the Units sheet", "Units and tanks"),
    width: WIDTHS[content] ?? 100,
    options: words.length ? words : optionsFor(draft, table, heading, product),
    fallback: () => FALLBACKS[`${table} ${heading}`],
    isKey: (section !== undefined && column === 0) || (table === "Recipes" && heading === "Task"),
  }));
  const errors = draft.errors
    .filter(({ sheet, row }) => sheet === table && positions.includes((row ?? 0) - 1))
    .map(({ row, column, detail }) => ({
      row: positions.indexOf((row ?? 0) - 1),
      column: Math.max((column ?? 0) - 1 - hidden, 0),
      message: detail,
    }));
  // A name that is used twice, or not at all, stands for nothing that could follow it.
  const soleName = (row: number) => {
    const name = all[row]?.[0]?.trim();
    return firstCells(all).filter((each) => each === name).length === 1 ? name : undefined;
  };

  function edit(shown: Edit[], how: "typed" | "pasted") {
    const edits = shown.map(({ row, column, text }) => ({
      row: positions[row] ?? all.length + row - positions.length,
      column: column + hidden,
      text,
    }));
    const typed = how === "typed" ? edits[0] : undefined;
    const old = typed?.column === 0 && soleName(typed.row);
    if (section && typed && old) return void naming.rename(section, old, typed.text);
    draft.changeTables((tables) => {
      const rows = edited(tables[table], edits, blank);
      if (table !== "Recipes") return { [table]: rows };
      const next = { ...tables, Recipes: typed ? rows : withProductsFilledIn(rows) };
      const [of = "", task = ""] = (typed?.column === 1 && tables.Recipes[typed.row]) || [];
      const isGone = task && typed?.text && !rows.some((row) => row[0] === of && row[1] === task);
      return isGone ? withTaskRenamed(next, draft.columns, of, task, typed.text) : next;
    });
  }

  function remove(row: number) {
    const at = positions[row] ?? all.length;
    const name = section && soleName(at);
    if (section && name) naming.remove(section, name);
    else if (table === "Recipes") draft.changeTables(({ Recipes }) => ({ Recipes: withoutTaskRow(Recipes, at) }));
    else draft.changeTables((tables) => ({ [table]: tables[table].toSpliced(at, 1) }));
  }

  const move = (from: number, to: number) =>
    draft.changeTables((tables) => ({ [table]: moved(tables[table], positions[from] ?? 0, positions[to] ?? 0) }));

  return (
    <div>
      <Heading title={title ?? table} hint={hint} />
      <Grid
        label={title ?? table}
        columns={columns}
        rows={positions.map((at) => all[at]?.slice(hidden) ?? [])}
        errors={errors}
        onEdit={edit}
        onRemove={remove}
        onMove={ORDERED.includes(table) ? move : undefined}
      />
    </div>
  );
}

export function Heading({ title, hint }: { title: string; hint?: string }) {
  return (
    <>
      <Title order={2}>{title}</Title>
      <Text size="sm" c="dimmed" mb={6}>
        {hint}
      </Text>
    </>
  );
}
