import { nameIn, scopeOf } from "./names";
import { type Cells, freshId, type Layout, type Row, textIn, withTyped } from "./sheets";

/** The rows with these texts typed into those with `ids`, and into new ones beyond them. `blank` starts a new row. */
export function withRowsTyped(rows: Row[], ids: string[], typed: Cells[], blank: Cells): Row[] {
  const byId = new Map(typed.map((cells, at) => [ids[at] ?? freshId(), cells]));
  const edited = rows.map((row) => {
    const cells = byId.get(row.id);
    byId.delete(row.id);
    return cells ? withTyped(row, cells) : row;
  });
  const added = [...byId].filter(([, cells]) => Object.values(cells).some(Boolean));
  return [...edited, ...added.map(([id, cells]) => withTyped({ id, cells: blank }, cells))];
}

/** A pasted recipe may name its product only once, but here each row must say whose it is. */
export function withOwnersFilledIn(layout: Layout, rows: Row[]): Row[] {
  const owner = layout.columns.find(({ is_owner }) => is_owner)?.key;
  let above = "";
  return rows.map((row) => {
    if (!owner || !Object.keys(row.cells).length) return row;
    const own = textIn(row, owner);
    above = own || above;
    return own || !above ? row : withTyped(row, { [owner]: above });
  });
}

/** The rows that give the same name as this one, itself included: for a task, one for each of its units. */
export function namesakes(layout: Layout, rows: Row[], row: Row): Row[] {
  const { key = "", defines = "" } = layout.columns.find((column) => column.defines) ?? {};
  const name = nameIn(textIn(row, key));
  const scope = scopeOf(layout, row, defines ?? "");
  return name
    ? rows.filter((each) => nameIn(textIn(each, key)) === name && scopeOf(layout, each, defines ?? "") === scope)
    : [];
}

/** What a row says of its whole task passes to the task's next row. */
export function withoutRow(layout: Layout, rows: Row[], row: Row): Row[] {
  const heir = layout.identity.length > 1 && namesakes(layout, rows, row).find((each) => each.id !== row.id);
  const shared = layout.columns.filter(
    ({ key, required }) => !required && heir && !textIn(heir, key) && textIn(row, key),
  );
  const inherited = Object.fromEntries(shared.map(({ key }) => [key, textIn(row, key)]));
  return rows.flatMap((each) => (each.id === row.id ? [] : each === heir ? withTyped(each, inherited) : each));
}

/** Two tasks change places with all their rows, since one row alone would leave its task where it was. */
export function withRowsSwapped(layout: Layout, rows: Row[], one: Row, other: Row): Row[] {
  const [upper, lower] = rows.filter(({ id }) => id === one.id || id === other.id) as [Row, Row];
  const blockOf = (row: Row) => [...new Set([...namesakes(layout, rows, row), row])];
  const isOneTask = blockOf(upper).includes(lower);
  const rising = isOneTask ? [lower] : blockOf(lower);
  const first = isOneTask ? upper : blockOf(upper)[0];
  return rows.flatMap((row) => (row === first ? [...rising, row] : rising.includes(row) ? [] : row));
}
