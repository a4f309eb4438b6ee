import { Text } from "@mantine/core";
import type { MixProblem } from "../../api/types";
import { listed, namesIn, unquoted } from "../../editor/tables";
import { edited, moved } from "../../grid/clipboard";
import { Grid } from "../../grid/Grid";
import { timeUnit } from "../facts";
import type { Draft } from "../useDraft";

type Rule = NonNullable<MixProblem["changeovers"]>[number];
const KEYS = ["units", "from", "to", "time"];

function cellsOf({ units, from, to, time }: Rule): string[] {
  return [units?.map(listed).join(", ") ?? "", from ?? "", to ?? "", String(time ?? "")];
}

/** A time that is no number is passed on as it is, for the server to refuse at its cell. */
function ruleOf([units = "", from, to, time = ""]: string[]): Rule {
  return {
    units: units.trim() ? namesIn(units).map(unquoted) : undefined,
    from: from?.trim() || undefined,
    to: to?.trim() || undefined,
    time: (/^\d*\.?\d+$/.test(time.trim()) ? Number(time) : time || undefined) as number,
  };
}

export function ChangeoversEditor({ problem, draft: { change, refusal } }: { problem: MixProblem; draft: Draft }) {
  const rules = problem.changeovers ?? [];
  const rows = rules.map(cellsOf);
  const process = { width: 130, options: problem.processes.map(({ name }) => name), fallback: () => "any process" };
  const errors = (refusal?.errors ?? []).flatMap(({ pointer, detail }) => {
    const [, list, row, key = "time"] = pointer.split("/");
    return list === "changeovers" && row ? { row: Number(row), column: KEYS.indexOf(key), message: detail } : [];
  });
  return (
    <>
      <Text size="sm" c="dimmed" mb="xs">
        The gap between two batches on a unit. Of the rules that match, the last one counts.
      </Text>
      <Grid
        label="Changeovers"
        columns={[
          { title: "Units", width: 130, options: problem.units.map(({ name }) => name), fallback: () => "every unit" },
          { title: "From", ...process },
          { title: "To", ...process },
          { title: `Time (${timeUnit(problem)})`, width: 90 },
        ]}
        rows={rows}
        errors={errors}
        onEdit={(edits) => {
          const next = edited(rows, edits, ["", "", "", ""]);
          change({ changeovers: next.map((cells, at) => (cells === rows[at] ? rules[at] : ruleOf(cells))) });
        }}
        onRemove={(row) => change({ changeovers: rules.toSpliced(row, 1) })}
        onMove={(from, to) => change({ changeovers: moved(rules, from, to) })}
      />
    </>
  );
}
