import { isSame, keysOf, type Layout, type Row, SETTINGS, textIn } from "../sheets";

const MOST_COMPARED = 200;

/** Equal for two rows that are about the same thing. An order with no number has none. */
export function identityOf(layout: Layout, row: Row): string | undefined {
  if (layout.name === SETTINGS) return SETTINGS;
  const { columns, identity } = layout;
  const isUnnamed = columns.some(({ key, defines }) => defines && !textIn(row, key));
  return identity.length && !isUnnamed ? JSON.stringify(identity.map((key) => textIn(row, key))) : undefined;
}

export function contentOf(row: Row): string {
  const filled = keysOf(row).filter((key) => textIn(row, key));
  return JSON.stringify(filled.sort().map((key) => [key, textIn(row, key)]));
}

/** Whether a row with another identity is another row. A shift that ends later is still that shift. */
function isKnownByName(layout: Layout, row: Row): boolean {
  const isAllCells = layout.identity.length === layout.columns.length && !layout.columns.some(({ defines }) => defines);
  return !isAllCells && identityOf(layout, row) !== undefined;
}

function mayBeOne(layout: Layout, old: Row, row: Row): boolean {
  const areNamed = isKnownByName(layout, old) && isKnownByName(layout, row);
  return !areNamed || identityOf(layout, old) === identityOf(layout, row);
}

/** For each row of `before` that is still there, its row in `after`. The surest signs count first. */
export function matched(layout: Layout, before: Row[], after: Row[]): Map<Row, Row> {
  const pairs = new Map<Row, Row>();
  const taken = new Set<Row>();
  const pair = (old: Row, row: Row | undefined) => {
    if (!row || taken.has(row) || pairs.has(old)) return;
    pairs.set(old, row);
    taken.add(row);
  };
  const pairBy = (keyOf: (row: Row) => string | undefined, choose: (old: Row, rivals: Row[]) => Row | undefined) => {
    const free = after.filter((row) => !taken.has(row) && keyOf(row) !== undefined);
    const groups = Map.groupBy(free, keyOf);
    for (const old of before.filter((row) => !pairs.has(row))) {
      const rivals = groups.get(keyOf(old)) ?? [];
      const chosen = choose(old, rivals);
      if (chosen) rivals.splice(rivals.indexOf(chosen), 1);
      pair(old, chosen);
    }
  };
  const mostAlike = (old: Row, rivals: Row[]) => {
    const shared = (row: Row) => keysOf(old, row).filter((key) => textIn(old, key) === textIn(row, key)).length;
    const possible = rivals.slice(0, MOST_COMPARED).filter((row) => mayBeOne(layout, old, row));
    return possible.toSorted((one, other) => shared(other) - shared(one))[0];
  };
  const names = layout.columns.filter(({ required, content }) => required && content === "name");

  pairBy(({ id }) => id, mostAlike);
  for (const [at, old] of before.entries()) if (isSame(old, after[at])) pair(old, after[at]);
  pairBy(contentOf, (_, rivals) => rivals[0]);
  pairBy((row) => identityOf(layout, row), mostAlike);
  pairBy((row) => JSON.stringify(names.map(({ key }) => textIn(row, key))), mostAlike);
  return pairs;
}
