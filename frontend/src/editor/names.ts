import {
  type Column,
  type Edits,
  type Layout,
  mapSheets,
  placeOf,
  type Renaming,
  type Row,
  type Sheets,
  textIn,
} from "./sheets";

/** A unit, a product or the like. A task is `within` a product. */
export interface Named {
  kind: string;
  name: string;
  within?: string | null;
}

const SCOPES: Record<string, string> = { tasks: "products" };

function unquoted(text: string): string {
  return /^".*"$/.test(text) ? text.slice(1, -1).replaceAll('""', '"') : text;
}

/** The name that a typed text stands for. */
export function nameIn(text: string): string {
  return unquoted(text.trim()).normalize();
}

/** The names in a cell that lists several. One with a comma in it stands in quotation marks. */
export function listIn(text: string): string[] {
  return (text.match(/\s*"(?:[^"]|"")*"|[^,;]+/g) ?? []).map(nameIn).filter(Boolean);
}

/** A name as a cell of this column must spell it. */
export function written(name: string, { content }: Pick<Column, "content">): string {
  const needsQuotes = /^["\s]|\s$/.test(name) || (content === "names" && /[,;]|^-$|^none$/i.test(name));
  return needsQuotes ? `"${name.replaceAll('"', '""')}"` : name;
}

export function namesAt(row: Row, column: Column): string[] {
  const text = textIn(row, column.key);
  return column.content === "names" ? listIn(text) : text ? [nameIn(text)] : [];
}

export function kindsOf({ defines, refers }: Column): string[] {
  return defines ? [defines] : refers;
}

/** The entry within which a row's names of this kind hold: for a task, its product. */
export function scopeOf(layout: Layout, row: Row, kind: string): string | undefined {
  const column = layout.columns.find(({ is_owner, refers }) => is_owner && refers.includes(SCOPES[kind] ?? ""));
  return column && nameIn(textIn(row, column.key));
}

export function scopeKindOf(kind: string): string | undefined {
  return SCOPES[kind];
}

export function keyOfName({ kind, name, within }: Named): string {
  return JSON.stringify([kind, name, within ?? ""]);
}

/** The names of one kind that the sheets give. A recipe brings its product into being by naming it. */
export function namesOf(layouts: Layout[], sheets: Sheets, kind: string, within?: string): string[] {
  const names = layouts.flatMap((layout) => {
    const holdsScoped = layout.columns.some(({ defines }) => SCOPES[defines ?? ""] === kind);
    const column = layout.columns.find(
      ({ defines, is_owner, refers }) => defines === kind || (holdsScoped && is_owner && refers.includes(kind)),
    );
    const rows = column ? (sheets[layout.name] ?? []) : [];
    return rows.flatMap((row) => (column && scopeOf(layout, row, kind) === within ? namesAt(row, column) : []));
  });
  return [...new Set(names)];
}

/** The sheets with all these renamings at once, in every cell that gives or uses such a name. */
export function withNewNames(layouts: Layout[], sheets: Sheets, renamings: Renaming[]): Sheets {
  if (!renamings.length) return sheets;
  const newNames = new Map(renamings.map((each) => [keyOfName({ ...each, name: each.old }), each.new]));
  const kinds = new Set(renamings.map(({ kind }) => kind));

  function renamedIn(layout: Layout, row: Row, column: Column): Row {
    const names = namesAt(row, column);
    const replaced = names.map((name) => {
      const keys = kindsOf(column).map((kind) => keyOfName({ kind, name, within: scopeOf(layout, row, kind) }));
      return keys.map((key) => newNames.get(key)).find(Boolean) ?? name;
    });
    if (replaced.every((name, at) => name === names[at])) return row;
    return { ...row, cells: { ...row.cells, [column.key]: replaced.map((name) => written(name, column)).join(", ") } };
  }

  return mapSheets(sheets, (rows, name) => {
    const layout = layouts.find((each) => each.name === name);
    const columns = layout?.columns.filter((column) => kindsOf(column).some((kind) => kinds.has(kind))) ?? [];
    if (!layout || !columns.length) return rows;
    return rows.map((row) => columns.reduce((renamed, column) => renamedIn(layout, renamed, column), row));
  });
}

/** The name that an entry has in what is stored, or undefined if it is new. */
export function storedName(layouts: Layout[], { base, renamings }: Edits, named: Named): string | undefined {
  const { kind, name, within } = named;
  const ofKind = renamings.filter((each) => each.kind === kind && (each.within ?? undefined) === (within ?? undefined));
  const renaming = ofKind.find((each) => each.new === name);
  if (renaming || ofKind.some((each) => each.old === name)) return renaming?.old;
  const scope = renamings.find((each) => each.kind === SCOPES[kind] && each.new === within)?.old ?? within;
  return namesOf(layouts, base.sheets, kind, scope ?? undefined).includes(name) ? name : undefined;
}

/** The edits with one more new name. */
export function renamed(layouts: Layout[], edits: Edits, named: Named, name: string): Edits {
  const { kind, within } = named;
  const old = storedName(layouts, edits, named);
  const others = withoutRenamingTo(edits.renamings, named).map((each) =>
    SCOPES[each.kind] === kind && each.within === named.name ? { ...each, within: name } : each,
  );
  return {
    ...edits,
    sheets: withNewNames(layouts, edits.sheets, [{ kind, old: named.name, new: name, within }]),
    renamings: old === undefined || old === name ? others : [...others, { kind, old, new: name, within }],
  };
}

function withoutRenamingTo(renamings: Renaming[], named: Named): Renaming[] {
  return renamings.filter((each) => keyOfName({ ...each, name: each.new }) !== keyOfName(named));
}

/** What deleting an entry would do to the sheets. */
export interface Deletion {
  edits: Edits;
  /** The rows of other things that make no sense without it, and would go too. */
  dependants: string[];
  /** The rows that use it and must be changed first. */
  uses: string[];
}

/** Its own rows go, such as a unit's shifts and a product's recipe. */
export function deletion(layouts: Layout[], edits: Edits, named: Named): Deletion {
  const dependants: string[] = [];
  const uses: string[] = [];
  const sheets = { ...edits.sheets };
  for (const layout of layouts) {
    const columns = layout.columns.filter((column) => kindsOf(column).includes(named.kind));
    const givesNames = layout.columns.some(({ defines }) => defines);
    sheets[layout.name] = (sheets[layout.name] ?? []).filter((row) => {
      const naming = columns.filter((column) => namesAt(row, column).includes(named.name));
      if (!naming.length) return true;
      if (naming.some(({ defines, is_owner }) => defines || is_owner)) return false;
      const isOnlyAboutIt = (column: Column) => layout.identity.includes(column.key) && namesAt(row, column).length < 2;
      (!givesNames && naming.some(isOnlyAboutIt) ? dependants : uses).push(placeOf(layout, row));
      return false;
    });
  }
  return { edits: { ...edits, sheets, renamings: withoutRenamingTo(edits.renamings, named) }, dependants, uses };
}
