import { Group, NativeSelect, Text } from "@mantine/core";
import { useState } from "react";
import type { Edit } from "../grid/clipboard";
import { Grid } from "../grid/Grid";
import { Heading } from "./TableEditor";
import { firstCells, listed, namesIn, productNames, type Rows } from "./tables";
import type { PlantDraft } from "./usePlantDraft";

const MOST_PRODUCTS = 60;

/** The rules as a table of times. A typed cell is a rule for just that pair; the others show what the rules give. */
export function ChangeoverMatrix({ draft }: { draft: PlantDraft }) {
  const { tables } = draft;
  const [units, tanks, products] = [firstCells(tables.Units), firstCells(tables.Tanks), productNames(tables)];
  const [chosen, setVessel] = useState("");
  const vessel = [...units, ...tanks].includes(chosen) ? chosen : "";
  const scope = listed(vessel);

  /** For any pair: the position of the rule that counts, and whether it is for that pair and this vessel alone. */
  function rulingOf(rules: Rows) {
    const last = new Map<string, number>();
    for (const [at, [named = "", before = "", after = "", time]] of rules.entries()) {
      const covers = named.trim() ? named.includes(scope) && namesIn(named).includes(scope) : !tanks.includes(vessel);
      if (time && covers) last.set(`${before.trim()}\t${after.trim()}`, at);
    }
    return (from: string, to: string) => {
      const at = Math.max(...[`${from}\t${to}`, `${from}\t`, `\t${to}`, "\t"].map((pair) => last.get(pair) ?? -1));
      const [named, before, after, time = "0"] = rules[at] ?? [];
      return { at, time, isOwn: named?.trim() === scope && before?.trim() === from && after?.trim() === to };
    };
  }

  function withEdit(rules: Rows, { row, column, text }: Edit): Rows {
    const [from = "", to = ""] = [products[row], products[column]];
    const { at, isOwn } = rulingOf(rules)(from, to);
    const added = text.trim() ? [[scope, from, to, text]] : [];
    if (isOwn) return rules.toSpliced(at, 1, ...added);
    // A rule for every unit goes ahead of those for single ones, which should still win.
    const firstSpecific = rules.findIndex(([named], position) => position > at && named);
    return rules.toSpliced(vessel || firstSpecific < 0 ? rules.length : firstSpecific, 0, ...added);
  }

  if (!products.length || products.length > MOST_PRODUCTS) {
    const hint = products.length ? `A matrix is shown for up to ${MOST_PRODUCTS} products.` : "Add some recipes first.";
    return (
      <div>
        <Heading title="Matrix" hint={hint} />
      </div>
    );
  }
  const ruling = rulingOf(tables.Changeovers);
  const cells = products.map((from) => products.map((to) => ruling(from, to)));
  const errors = draft.errors.filter(({ sheet }) => sheet === "Changeovers");
  return (
    <div>
      <Heading
        title={`Matrix (${draft.settings.time_unit})`}
        hint="Type or paste the time between two products. Times in grey follow from a broader rule."
      />
      <Group component="label" gap="xs" mb={6}>
        <Text size="sm">On</Text>
        <NativeSelect
          size="xs"
          aria-label="Vessel of the matrix"
          value={vessel}
          data={[{ value: "", label: "every unit" }, ...new Set([...units, ...tanks])]}
          onChange={({ target }) => setVessel(target.value)}
        />
      </Group>
      <Grid
        label="Changeover matrix"
        rowLabels={products}
        nameCell={(to, row) => `From ${products[row]} to ${to}`}
        columns={products.map((title, column) => ({ title, width: 72, fallback: (row) => cells[row]?.[column]?.time }))}
        rows={cells.map((row) => row.map(({ isOwn, time }) => (isOwn ? time : "")))}
        errors={cells.flatMap((rulings, row) =>
          rulings.flatMap(({ at, isOwn }, column) => {
            const error = isOwn && errors.find((each) => each.row === at + 1);
            return error ? { row, column, message: error.detail } : [];
          }),
        )}
        onEdit={(edits) => draft.changeTables((now) => ({ Changeovers: edits.reduce(withEdit, now.Changeovers) }))}
      />
    </div>
  );
}
