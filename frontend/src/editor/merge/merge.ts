import { keyOfName, nameIn, scopeKindOf, scopeOf, withNewNames } from "../names";
import {
  type Edits,
  isFilled,
  keysOf,
  type Layout,
  type Renaming,
  type Row,
  SETTINGS,
  type Sheets,
  type Snapshot,
  textIn,
} from "../sheets";
import { type Change, type Choices, type Clash, Ledger, type Side } from "./ledger";
import { mergedRows } from "./rows";

export interface Merged {
  /** My edits, made again to the newer snapshot. */
  edits: Edits;
  changes: Record<Side, Change[]>;
  clashes: Clash[];
}

type Versions = Record<Side | "base", Sheets>;

/** The kinds whose stored entries have ids. For any other, a new name must be inferred. */
const PARTS = ["units", "tanks", "products"];

/** Joins my edits to what was saved meanwhile. New names go first, so that a row is still known for the same. */
export function merge(layouts: Layout[], edits: Edits, newer: Snapshot, choices: Choices = {}): Merged {
  const ledger = new Ledger(choices);
  const ofParts = ({ kind }: Renaming) => PARTS.includes(kind);
  const parts = settledNames(
    layouts,
    { base: edits.base.sheets, mine: edits.sheets, theirs: newer.sheets },
    { mine: edits.renamings.filter(ofParts), theirs: renamedParts(edits.base, newer) },
    ledger,
  );
  const myOthers = edits.renamings
    .filter((each) => !ofParts(each))
    .map((each) => withScopeRenamed(each, parts.toFinal.mine));
  const others = settledNames(
    layouts,
    parts.versions,
    { mine: myOthers, theirs: layouts.flatMap((layout) => inferredRenamings(layout, parts.versions)) },
    ledger,
  );

  const sheets: Sheets = {};
  const stored: Sheets = {};
  for (const layout of layouts) {
    const rowsOf = (version: keyof Versions) => others.versions[version][layout.name] ?? [];
    const mine = rowsOf("mine").filter((row) => layout.name === SETTINGS || isFilled(row));
    const { rows, ids } = mergedRows(layout, rowsOf("base"), { mine, theirs: rowsOf("theirs") }, ledger);
    sheets[layout.name] = rows;
    stored[layout.name] = (newer.sheets[layout.name] ?? []).map((row, at) => ({ ...row, id: ids[at] ?? row.id }));
  }
  const renamings = [...parts.toFinal.theirs, ...others.toFinal.theirs];
  return {
    edits: { base: { ...newer, sheets: stored }, sheets, renamings, answers: edits.answers },
    changes: ledger.changes,
    clashes: ledger.clashes,
  };
}

function renamedParts(base: Snapshot, newer: Snapshot): Renaming[] {
  const names = new Map(newer.names.map(({ id, name }) => [id, name]));
  const renamings = base.names.map(({ kind, id, name }) => ({ kind, old: name, new: names.get(id) ?? name }));
  return renamings.filter((each) => each.old !== each.new);
}

function withScopeRenamed(renaming: Renaming, renamings: Renaming[]): Renaming {
  const scope = renamings.find(({ kind, old }) => kind === scopeKindOf(renaming.kind) && old === renaming.within);
  return scope ? { ...renaming, within: scope.new } : renaming;
}

/** A name that is gone was renamed if a new one stands in its place, in a row that is otherwise the same. */
function inferredRenamings(layout: Layout, { base, theirs }: Versions): Renaming[] {
  const column = layout.columns.find(({ defines }) => defines);
  // Next week's order may well look like this week's.
  if (!column?.defines || [...PARTS, "orders"].includes(column.defines)) return [];
  const kind = column.defines;
  const nameOf = (row: Row) => nameIn(textIn(row, column.key));
  const grouped = (sheets: Sheets) => Map.groupBy(sheets[layout.name] ?? [], (row) => scopeOf(layout, row, kind));
  const later = grouped(theirs);
  const found = new Map<string, Renaming>();
  for (const [within, before] of grouped(base)) {
    const after = later.get(within) ?? [];
    const oldNames = new Set(before.map(nameOf));
    const newNames = new Set(after.map(nameOf));
    for (const [at, old] of before.entries()) {
      const row = after[at];
      if (!row || newNames.has(nameOf(old)) || oldNames.has(nameOf(row))) continue;
      const isAlike = keysOf(old, row).every((key) => key === column.key || textIn(old, key) === textIn(row, key));
      if (isAlike)
        found.set(keyOfName({ kind, name: nameOf(old), within }), { kind, old: nameOf(old), new: nameOf(row), within });
    }
  }
  return [...found.values()];
}

/** Gives each renamed entry its final name in all three versions. `toFinal` leads there from each one's own names. */
function settledNames(layouts: Layout[], versions: Versions, renamings: Record<Side, Renaming[]>, ledger: Ledger) {
  const toFinal: Record<keyof Versions, Renaming[]> = { base: [], mine: [], theirs: [] };
  const keyOf = (renaming: Renaming) => keyOfName({ ...renaming, name: renaming.old });
  for (const [key, entry] of new Map([...renamings.mine, ...renamings.theirs].map((each) => [keyOf(each), each]))) {
    const nameOn = (side: Side) => renamings[side].find((each) => keyOf(each) === key)?.new ?? entry.old;
    const names = { base: entry.old, mine: nameOn("mine"), theirs: nameOn("theirs") };
    const place = [entry.within, entry.old].filter(Boolean).join(" · ");
    const renamers = (["mine", "theirs"] as const).filter((side) => names[side] !== names.base);
    for (const side of renamers) ledger.note(side, place, `renamed to ${names[side]}`);
    const clashes = renamers.length === 2 && names.mine !== names.theirs;
    const clash = { key, place: `${place}: the new name`, mine: names.mine, theirs: names.theirs };
    const final = names[clashes ? ledger.choose(clash) : (renamers[0] ?? "base")];
    for (const version of ["base", "mine", "theirs"] as const) {
      if (names[version] !== final) toFinal[version].push({ ...entry, old: names[version], new: final });
    }
  }
  const renamed = (version: keyof Versions) => withNewNames(layouts, versions[version], toFinal[version]);
  return { versions: { base: renamed("base"), mine: renamed("mine"), theirs: renamed("theirs") }, toFinal };
}
