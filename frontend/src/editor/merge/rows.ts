import { headingOf, isSame, keysOf, type Layout, placeOf, type Row, textIn } from "../sheets";
import type { Ledger, Side } from "./ledger";
import { contentOf, identityOf, matched } from "./matching";

type Both<T> = Record<Side, T>;
const SIDES: Side[] = ["theirs", "mine"];

/** A three-way merge of one sheet, cell by cell. `ids` has, for each of their rows, the id that it goes on under. */
export function mergedRows(layout: Layout, base: Row[], sides: Both<Row[]>, ledger: Ledger) {
  const pairs = { mine: matched(layout, base, sides.mine), theirs: matched(layout, base, sides.theirs) };
  const origins = { mine: inverted(pairs.mine), theirs: inverted(pairs.theirs) };
  const added = (side: Side) => sides[side].filter((row) => !origins[side].has(row));
  for (const side of SIDES)
    noteChanges(layout, base, pairs[side], added(side), (...change) => ledger.note(side, ...change));

  // What becomes of each side's rows. One that is not here is left out.
  const outcomes = new Map<Row, Row>();
  const ids = new Map<Row, string>();
  const shared = new Map<Row, Row>();
  for (const old of base) {
    const mine = pairs.mine.get(old);
    const theirs = pairs.theirs.get(old);
    if (theirs) ids.set(theirs, (mine ?? old).id);
    if (mine && theirs) shared.set(old, mergedCells(layout, old, { mine, theirs }, ledger));
    const survivor = mine && theirs ? undefined : (mine ?? theirs);
    if (survivor && outlivesRemoval(layout, old, survivor, mine ? "mine" : "theirs", ledger)) {
      outcomes.set(survivor, { ...survivor, id: (mine ?? old).id });
    }
  }
  for (const row of [...added("mine"), ...added("theirs")]) outcomes.set(row, row);
  for (const twins of addedByBoth(layout, added("mine"), added("theirs"), ledger)) {
    outcomes.delete(twins.mine);
    outcomes.set(twins.theirs, mergedCells(layout, undefined, twins, ledger));
    ids.set(twins.theirs, twins.mine.id);
  }

  const sequenceOf = (side: Side) => sides[side].flatMap((row) => origins[side].get(row) ?? []);
  const isShared = (old: Row) => shared.has(old);
  const sequences = { mine: sequenceOf("mine").filter(isShared), theirs: sequenceOf("theirs").filter(isShared) };
  const sequence = mergedSequence(layout, base.filter(isShared), sequences, ledger);

  // Any other row stands after as many shared rows as it does on its own side.
  const gaps = Array.from({ length: sequence.length + 1 }, (): Both<Row[]> => ({ mine: [], theirs: [] }));
  for (const side of SIDES) {
    let passed = 0;
    for (const row of sides[side]) {
      const origin = origins[side].get(row);
      const outcome = outcomes.get(row);
      if (origin && shared.has(origin)) passed += 1;
      else if (outcome) gaps[passed]?.[side].push(outcome);
    }
  }
  const rows = gaps.flatMap((gap, at) => [...inOneGap(layout, gap), ...[shared.get(sequence[at] as Row) ?? []].flat()]);
  return { rows, ids: sides.theirs.map((row) => ids.get(row) ?? row.id) };
}

function inverted(pairs: Map<Row, Row>): Map<Row, Row> {
  return new Map([...pairs].map(([old, row]) => [row, old]));
}

const orEmpty = (text: string) => text || "empty";

function differences(layout: Layout, old: Row, row: Row): string {
  const keys = keysOf(old, row).filter((key) => textIn(old, key) !== textIn(row, key));
  const change = (key: string) => `${orEmpty(textIn(old, key))} → ${orEmpty(textIn(row, key))}`;
  return keys.map((key) => `${headingOf(layout, key)} ${change(key)}`).join("; ");
}

function described(layout: Layout, row: Row): string {
  const keys = keysOf(row).filter((key) => !layout.identity.includes(key) && key !== "product");
  const cells = keys.map((key) => `${headingOf(layout, key)} ${textIn(row, key)}`);
  return cells.length ? ` (${cells.join("; ")})` : "";
}

function noteChanges(
  layout: Layout,
  base: Row[],
  pairs: Map<Row, Row>,
  added: Row[],
  note: (place: string, what: string) => void,
) {
  for (const old of base) {
    const row = pairs.get(old);
    if (!row) note(placeOf(layout, old), `removed${described(layout, old)}`);
    else if (!isSame(old, row)) note(placeOf(layout, old), differences(layout, old, row));
  }
  for (const row of added) note(placeOf(layout, row), `added${described(layout, row)}`);
}

function mergedCells(layout: Layout, old: Row | undefined, both: Both<Row>, ledger: Ledger): Row {
  const { mine, theirs } = both;
  if (isSame(theirs, old) || isSame(theirs, mine)) return mine;
  const merged: Required<Row> = { id: mine.id, cells: {}, unread: [] };
  for (const key of keysOf(old, mine, theirs)) {
    const texts = { mine: textIn(mine, key), theirs: textIn(theirs, key) };
    let side: Side = texts.mine === textIn(old, key) ? "theirs" : "mine";
    if (side === "mine" && texts.theirs !== textIn(old, key) && texts.theirs !== texts.mine) {
      const place = `${placeOf(layout, old ?? mine)}: ${headingOf(layout, key)}`;
      side = ledger.choose({
        key: `${mine.id} ${key}`,
        place,
        mine: orEmpty(texts.mine),
        theirs: orEmpty(texts.theirs),
      });
    }
    if (texts[side]) merged.cells[key] = texts[side];
    if (both[side].unread?.includes(key)) merged.unread.push(key);
  }
  return merged;
}

/** For a row that the other side has removed. */
function outlivesRemoval(layout: Layout, old: Row, row: Row, side: Side, ledger: Ledger): boolean {
  if (isSame(old, row)) return false;
  const outcomes = { mine: "removed", theirs: "removed", [side]: differences(layout, old, row) };
  return ledger.choose({ key: old.id, place: placeOf(layout, old), ...outcomes }) === side;
}

/** The rows that both sides have added, and that are to be one. */
function addedByBoth(layout: Layout, mine: Row[], theirs: Row[], ledger: Ledger): Both<Row>[] {
  const keyOf = (row: Row) => identityOf(layout, row) ?? contentOf(row);
  const rivals = Map.groupBy(theirs, keyOf);
  return mine.flatMap((row) => {
    const twin = rivals.get(keyOf(row))?.shift();
    if (!twin) return [];
    if (identityOf(layout, row) !== undefined) return { mine: row, theirs: twin };
    // Two equal orders with no number may be two orders, or one that was entered twice.
    const place = `${placeOf(layout, row)}${described(layout, row)}, added on both sides`;
    const side = ledger.choose({ key: row.id, place, mine: "keep it as a second row", theirs: "one row is enough" });
    return side === "theirs" ? { mine: row, theirs: twin } : [];
  });
}

/** The list falls into the shortest runs within which either side has moved rows. Each run is settled on its own. */
function mergedSequence(layout: Layout, base: Row[], sequences: Both<Row[]>, ledger: Ledger): Row[] {
  const positions = new Map(base.map((row, at) => [row, at]));
  const spelt = (rows: Row[]) => rows.map((row) => placeOf(layout, row).slice(layout.name.length + 2)).join("; ");
  const runs: Row[][] = [];
  let start = 0;
  let furthest = 0;
  for (const at of base.keys()) {
    furthest = Math.max(furthest, ...SIDES.map((side) => positions.get(sequences[side][at] as Row) ?? 0));
    if (furthest > at) continue;
    const run = (rows: Row[]) => rows.slice(start, at + 1);
    const differ = (one: Row[], other: Row[]) => run(one).some((row, offset) => row !== other[start + offset]);
    const movers = SIDES.filter((side) => differ(sequences[side], base));
    for (const side of movers) ledger.note(side, layout.name, `new order of rows: ${spelt(run(sequences[side]))}`);
    let side = movers[0] ?? "mine";
    if (movers.length === 2 && differ(sequences.mine, sequences.theirs)) {
      const orders = { mine: spelt(run(sequences.mine)), theirs: spelt(run(sequences.theirs)) };
      side = ledger.choose({ key: `${base[start]?.id} order`, place: `${layout.name}: the order of rows`, ...orders });
    }
    runs.push(run(sequences[side]));
    start = at + 1;
  }
  return runs.flat();
}

/** Theirs come first, as they were saved first; unless a broad rule of mine would then overrule a narrow one of theirs. */
function inOneGap(layout: Layout, { mine, theirs }: Both<Row[]>): Row[] {
  const { identity, columns } = layout;
  if (
    !identity.length ||
    columns.some(({ key, required, defines }) => identity.includes(key) && (required || defines))
  ) {
    return [...theirs, ...mine];
  }
  const covers = (broad: Row, narrow: Row) =>
    identity.every((key) => ["", textIn(narrow, key)].includes(textIn(broad, key)));
  const ahead = mine.findLastIndex((row) => theirs.some((other) => covers(row, other))) + 1;
  return [...mine.slice(0, ahead), ...theirs, ...mine.slice(ahead)];
}
