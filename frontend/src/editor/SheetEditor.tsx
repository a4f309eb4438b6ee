import { Text, Title } from "@mantine/core";
import { useState } from "react";
import { Grid, type GridColumn } from "../grid/Grid";
import { type Draft, IN_DRAFT } from "./draft/useDraft";
import { type Named, nameIn, scopeKindOf, scopeOf, written } from "./names";
import { namesakes, withOwnersFilledIn, withoutRow, withRowsSwapped, withRowsTyped } from "./rowEditing";
import { type Cells, type Column, freshId, type Row, textIn } from "./sheets";
import { useColumns } from "./useColumns";
import { useNaming } from "./useNaming";
import { usePasting } from "./usePasting";

const WIDTHS: Record<string, number> = {
  name: 108,
  names: 96,
  duration: 88,
  number: 72,
  word: 72,
  flag: 84,
  moment: 132,
};
/** The rows of one task are looked for within this distance. */
const NEAR = 20;
const WEEKDAYS = ["Mon-Fri", "Mon-Sat", "Mon-Sun", "Sat, Sun"];

export interface SheetProps {
  draft: Draft;
  sheet: string;
  title?: string;
  hint?: string;
  /** The columns that always show, in their order. */
  usual?: string[];
  /** Shows only the rows of this product, without the column that names it. */
  owner?: string;
  /** Whether the order of the rows matters, so that they can be moved. */
  isOrdered?: boolean;
  /** What an empty cell stands for, by its column's key. */
  fallbacks?: Record<string, (row: Row) => string | undefined>;
  /** What a cell is called aloud. */
  nameCell?: (heading: string, row: Row | undefined, position: number) => string;
}

/** One sheet of a plant, a plan or a mix, under its heading. */
export function SheetEditor(props: SheetProps) {
  return (
    <div>
      <Heading title={props.title ?? props.sheet} hint={props.hint} />
      <SheetGrid {...props} />
    </div>
  );
}

export function SheetGrid({ draft, sheet, title, usual = [], owner, isOrdered, fallbacks, nameCell }: SheetProps) {
  const layout = draft.layout(sheet);
  const all = draft.rows(sheet);
  const ownerColumn = owner === undefined ? undefined : layout.columns.find(({ is_owner }) => is_owner);
  const rows = ownerColumn ? all.filter((row) => nameIn(textIn(row, ownerColumn.key)) === owner) : all;
  const blank: Cells = ownerColumn ? { [ownerColumn.key]: written(owner ?? "", ownerColumn) } : {};
  const chosen = useColumns(draft, sheet, usual);
  const columns = chosen.columns.filter((column) => column !== ownerColumn);
  const naming = useNaming(draft);
  const pasting = usePasting(draft, sheet, chosen.attributes);
  // The empty last row has its id already, so that it keeps the focus when typing makes it a row.
  const [spareId, setSpareId] = useState(freshId);
  if (all.some(({ id }) => id === spareId)) setSpareId(freshId());
  const ids = [...rows.map(({ id }) => id), spareId];
  const nameColumn = layout.columns.find(({ defines }) => defines);

  function optionsFor({ words, content, refers, is_owner }: Column): string[] | undefined {
    if (words.length) return words;
    if (content === "flag") return ["yes", "no"];
    if (content === "weekdays") return WEEKDAYS;
    const names = refers.flatMap((kind) => draft.names(kind, scopeKindOf(kind) && owner));
    const forAll = is_owner && refers.includes("units") ? ["all"] : [];
    return refers.length ? [...names.map((name) => written(name, { content })), ...forAll] : undefined;
  }

  /** What another row of the same task says for all of them. */
  function sharedText(row: Row, { key, required }: Column): string | undefined {
    if (required || !scopeKindOf(nameColumn?.defines ?? "")) return undefined;
    return namesakes(layout, neighbours(row), row)
      .map((each) => textIn(each, key))
      .find(Boolean);
  }

  const neighbours = (row: Row) => rows.slice(Math.max(rows.indexOf(row) - NEAR, 0), rows.indexOf(row) + NEAR);
  const described = columns.map((column): GridColumn => {
    const { key, heading, hint, content } = column;
    return {
      key,
      title: content === "duration" ? `${heading} (${draft.timeUnit})` : heading,
      hint: hint.replace(/the (\w+) sheet/, "$1"),
      width: widthOf(column, draft.edits.base.sheets[sheet] ?? []),
      options: optionsFor(column),
      fallback: (at) => rows[at] && (fallbacks?.[key]?.(rows[at]) ?? (sharedText(rows[at], column) || column.default)),
      renames: Boolean(column.defines),
      holdsColours: key === "colour",
    };
  });
  const errors = draft.errorsIn(sheet).flatMap(({ rowId, key, message }) => {
    const row = rows.findIndex(({ id }) => id === rowId);
    const column = columns.findIndex((each) => each.key === key);
    return row < 0 ? [] : { row, column: Math.max(column, 0), message };
  });

  /** The entry that a row stands for. A name that is given twice by mistake stands for nothing that could follow it. */
  function entryOf(row: Row | undefined): Named | undefined {
    if (!row || !nameColumn?.defines) return undefined;
    const kind = nameColumn.defines;
    const count = namesakes(layout, all, row).length;
    const isSound = count === 1 || (count > 1 && scopeKindOf(kind));
    return isSound
      ? { kind, name: nameIn(textIn(row, nameColumn.key)), within: scopeOf(layout, row, kind) }
      : undefined;
  }

  /** Whether a new name in this row is meant for the whole entry, and does not just move the row to another. */
  function renamesEntry(row: Row, entry: Named, text: string): boolean {
    if (!text.trim()) return Boolean(nameColumn?.required);
    if (!scopeKindOf(entry.kind)) return true;
    const isAfterthought =
      namesakes(layout, all, row)[0] !== row && !draft.edits.base.sheets[sheet]?.some(({ id }) => id === row.id);
    return !isAfterthought && !draft.names(entry.kind, entry.within ?? undefined).includes(nameIn(text));
  }

  function type(at: number, key: string, text: string, field?: string) {
    draft.changeRows(sheet, (now) => withRowsTyped(now, ids.slice(at, at + 1), [{ [key]: text }], blank), field);
  }

  function rename(at: number, key: string, text: string) {
    const row = rows[at];
    const entry = entryOf(row);
    if (row && entry && renamesEntry(row, entry, text)) naming.rename(entry, text);
    else type(at, key, text);
  }

  function remove(at: number) {
    const row = rows[at];
    const entry = entryOf(row);
    if (entry && !scopeKindOf(entry.kind)) naming.remove(entry);
    else if (row) draft.changeRows(sheet, (now) => withoutRow(layout, now, row));
  }

  function paste(block: string[][], at: number, column: number) {
    const place = (typed: Cells[]) =>
      draft.changeRows(sheet, (now) => withOwnersFilledIn(layout, withRowsTyped(now, ids.slice(at), typed, blank)));
    pasting.paste({ block, keys: columns.slice(column).map(({ key }) => key), place });
  }

  const move = (from: number, to: number) =>
    draft.changeRows(sheet, (now) => withRowsSwapped(layout, now, rows[from] as Row, rows[to] as Row));
  const keyAt = (column: number) => columns[column]?.key ?? "";
  return (
    <div {...IN_DRAFT}>
      <Grid
        label={title ?? sheet}
        columns={described}
        rows={rows.map(({ cells }) => columns.map(({ key }) => cells[key] ?? ""))}
        rowKeys={ids}
        errors={errors}
        actions={chosen.menu}
        nameCell={nameCell && ((heading, at) => nameCell(heading, rows[at], at))}
        onType={(at, column, text) => type(at, keyAt(column), text, `${ids[at]} ${keyAt(column)}`)}
        onRename={(at, column, text) => rename(at, keyAt(column), text)}
        onTyping={(isTyping) => draft.setTyping(isTyping ? "a name" : undefined)}
        onPaste={paste}
        onRemove={remove}
        onMove={isOrdered ? move : undefined}
      />
      {naming.dialog}
      {pasting.dialog}
    </div>
  );
}

/** Room for the heading, and within reason for the stored names. What is being typed moves nothing. */
function widthOf({ key, heading, content }: Column, stored: Row[]): number {
  const names = content.startsWith("name") ? stored.slice(0, 200).map((row) => textIn(row, key).length) : [];
  const forNames = 6.5 * Math.max(0, ...names) + 16;
  const forHeading = 6.5 * heading.length + (content === "duration" ? 38 : 16);
  return Math.max(WIDTHS[content] ?? 100, Math.min(Math.max(forHeading, forNames), 220));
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
