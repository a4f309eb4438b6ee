import { Group, NativeSelect, Stack, Text } from "@mantine/core";
import { useState } from "react";
import { type Edit, placedInMatrix } from "../grid/clipboard";
import { Grid } from "../grid/Grid";
import { type Draft, IN_DRAFT } from "./draft/useDraft";
import { listIn, nameIn, written } from "./names";
import { Heading, SheetEditor } from "./SheetEditor";
import { freshId, type Row, textIn, withTyped } from "./sheets";
import { withoutPlace } from "./usePasting";

const SHEET = "Changeovers";
const MOST_PRODUCTS = 60;

/** The changeovers of a plant's products, or of a mix's processes. */
export function ChangeoversEditor({ draft, kind }: { draft: Draft; kind: "products" | "processes" }) {
  const any = () => (kind === "products" ? "any product" : "any process");
  return (
    <Stack gap="sm">
      <Matrix draft={draft} kind={kind} />
      <SheetEditor
        draft={draft}
        sheet={SHEET}
        title="Rules"
        hint="Of the rules that match, the last one counts."
        usual={["units", "from", "to", "time"]}
        fallbacks={{ units: () => "every unit", from: any, to: any }}
        isOrdered
      />
    </Stack>
  );
}

/** The rules as a table of times. A typed cell is a rule for just that pair; the others show what the rules give. */
function Matrix({ draft, kind }: { draft: Draft; kind: string }) {
  const tanks = kind === "products" ? draft.names("tanks") : [];
  const vessels = [...new Set([...draft.names("units"), ...tanks])];
  const products = draft.names(kind);
  const [chosen, setVessel] = useState("");
  const vessel = vessels.includes(chosen) ? chosen : "";
  const pairOf = (rule: Row) => `${nameIn(textIn(rule, "from"))}\t${nameIn(textIn(rule, "to"))}`;
  const isFor = (rule: Row, from: string, to: string) =>
    pairOf(rule) === `${from}\t${to}` && listIn(textIn(rule, "units")).join("\t") === vessel;

  /** For any pair: the position of the rule that counts, and whether it is for that pair and this vessel alone. */
  function rulingOf(rules: Row[]) {
    const last = new Map<string, number>();
    for (const [at, rule] of rules.entries()) {
      const named = listIn(textIn(rule, "units"));
      const covers = named.length ? named.includes(vessel) : !tanks.includes(vessel);
      if (textIn(rule, "time") && covers) last.set(pairOf(rule), at);
    }
    return (from: string, to: string) => {
      const at = Math.max(...[`${from}\t${to}`, `${from}\t`, `\t${to}`, "\t"].map((pair) => last.get(pair) ?? -1));
      const rule = rules[at];
      return { at, rule, time: rule?.cells.time ?? "0", isOwn: rule !== undefined && isFor(rule, from, to) };
    };
  }

  function withEdit(listed: Row[], { row, column, text }: Edit): Row[] {
    const from = products[row] ?? "";
    const to = products[column] ?? "";
    const { rule, isOwn } = rulingOf(listed)(from, to);
    // An earlier rule for just this pair counts for nothing, and would come back to life if this one were emptied.
    const rules = listed.filter((each) => each === rule || !isFor(each, from, to));
    const at = rule ? rules.indexOf(rule) : -1;
    if (rule && isOwn) return rules.toSpliced(at, 1, ...(text.trim() ? [withTyped(rule, { time: text })] : []));
    if (!text.trim()) return rules;
    const name = (each: string) => written(each, { content: "name" });
    const cells = { units: written(vessel, { content: "names" }), from: name(from), to: name(to), time: text };
    // A rule for every unit goes ahead of those for single ones, which should still win.
    const firstSpecific = rules.findIndex((each, position) => position > at && textIn(each, "units"));
    const position = vessel || firstSpecific < 0 ? rules.length : firstSpecific;
    return rules.toSpliced(position, 0, withTyped({ id: freshId(), cells: {} }, cells));
  }

  function paste(block: string[][], row: number, column: number) {
    const placed = placedInMatrix(block, { row, column }, products);
    draft.tell(withoutPlace(placed.leftOut));
    draft.changeRows(SHEET, (rules) => placed.edits.reduce(withEdit, rules));
  }

  if (!products.length || products.length > MOST_PRODUCTS) {
    const hint = products.length ? `A matrix is shown for up to ${MOST_PRODUCTS} ${kind}.` : `Add some ${kind} first.`;
    return (
      <div>
        <Heading title="Matrix" hint={hint} />
      </div>
    );
  }
  const ruling = rulingOf(draft.rows(SHEET));
  const cells = products.map((from) => products.map((to) => ruling(from, to)));
  const errors = new Map(draft.errorsIn(SHEET).map(({ rowId, message }) => [rowId, message]));
  return (
    <div {...IN_DRAFT}>
      <Heading
        title={`Matrix (${draft.timeUnit})`}
        hint={`Type or paste the time between two ${kind}. Times in grey follow from a broader rule.`}
      />
      <Group component="label" gap="xs" mb={6} wrap="nowrap">
        <Text size="sm">On</Text>
        <NativeSelect
          size="xs"
          miw={0}
          aria-label="Vessel of the matrix"
          value={vessel}
          data={[{ value: "", label: "every unit" }, ...vessels]}
          onChange={({ target }) => setVessel(target.value)}
        />
      </Group>
      <Grid
        label="Changeover matrix"
        rowLabels={products}
        rowKeys={products}
        nameCell={(to, row) => `From ${products[row]} to ${to}`}
        columns={products.map((title, column) => ({
          key: title,
          title,
          width: 72,
          fallback: (row) => cells[row]?.[column]?.time,
        }))}
        rows={cells.map((row) => row.map(({ isOwn, time }) => (isOwn ? time : "")))}
        errors={cells.flatMap((rulings, row) =>
          rulings.flatMap(({ rule, isOwn }, column) => {
            const message = isOwn && errors.get(rule?.id);
            return message ? { row, column, message } : [];
          }),
        )}
        onType={(row, column, text) =>
          draft.changeRows(SHEET, (rules) => withEdit(rules, { row, column, text }), `matrix ${row} ${column}`)
        }
        onTyping={() => draft.setTyping()}
        onPaste={paste}
      />
    </div>
  );
}
