import { Group, Input, Stack, Text } from "@mantine/core";
import type { MixProblem, Process } from "../../api/types";
import { type Column, DataTable } from "../../components/DataTable";
import { usePaged } from "../../components/paging";
import { timeUnit } from "../facts";
import { NumberField } from "../fields";
import type { Editing } from "../useDraft";
import { listColumns } from "./ListEditor";
import { type Amounts, pointerStep } from "./renaming";

/** The keys of a process that this tab edits. */
export const SIZE_KEYS = ["min_size", "max_size", "cost_per_size", "revenue_per_size", "duration_per_size", "ready"];

export function SizesEditor({ problem, change, errorAt }: Editing<MixProblem>) {
  const { processes } = problem;
  const { rows, pager } = usePaged(processes, 20);
  const { field, number } = listColumns<Process>(
    { pointer: "/processes", items: processes, nameOf: ({ name }) => name },
    errorAt,
    (changed) => change({ processes: changed }),
  );
  const columns: Column<Process>[] = [
    {
      title: "Process",
      width: "18%",
      cell: ({ name }) => (
        <Text size="sm" mt={4}>
          {name}
        </Text>
      ),
    },
    number("Min. size", "min_size", "0"),
    number("Max. size", "max_size", "no sizes"),
    number("Cost per size", "cost_per_size", "0"),
    number("Revenue per size", "revenue_per_size", "0"),
    number(`Duration per size (${timeUnit(problem)})`, "duration_per_size", "0"),
    {
      title: `Outputs ready after (${timeUnit(problem)})`,
      width: "22%",
      cell: (process, position) => (
        <ReadyField
          process={process}
          errorOf={(name) => errorAt(`/processes/${position}/ready/${pointerStep(name)}`)}
          onChange={field("", "ready", process, position).onChange}
        />
      ),
    },
  ];
  return (
    <>
      <Text size="sm" c="dimmed" mb="xs">
        Give a process a largest size, and the size of each of its batches is chosen too. What it consumes and produces
        is then for a size of 1, and each figure per size is added, times the size, to that of a batch.
      </Text>
      {processes.length > 0 && <DataTable label="Batch sizes" dense minWidth={900} columns={columns} rows={rows} />}
      {pager}
    </>
  );
}

interface ReadyProps {
  process: Process;
  errorOf: (material: string) => string | undefined;
  onChange: (ready: Amounts | undefined) => void;
}

function ReadyField({ process, errorOf, onChange }: ReadyProps) {
  const times = new Map(Object.entries(process.ready ?? {}));
  const setTime = (material: string, time: number | undefined) => {
    const changed = new Map(times);
    if (time === undefined) changed.delete(material);
    else changed.set(material, time);
    onChange(changed.size ? Object.fromEntries(changed) : undefined);
  };
  return (
    <Stack gap={3}>
      {[...new Set([...Object.keys(process.produces ?? {}), ...times.keys()])].map((material) => (
        <Input.Wrapper key={material} size="xs" error={errorOf(material)}>
          <Group gap={6} wrap="nowrap">
            <NumberField
              w={84}
              flex="none"
              label={`Time after which ${process.name} gives ${material}`}
              placeholder="at the end"
              value={times.get(material)}
              error={Boolean(errorOf(material))}
              onChange={(time) => setTime(material, time)}
            />
            <Text size="xs">{material}</Text>
          </Group>
        </Input.Wrapper>
      ))}
    </Stack>
  );
}
