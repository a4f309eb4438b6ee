import { Button, Group, Select, Stack, Text, TextInput } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useRole } from "../access/roles";
import { LATE } from "../charts/colours";
import { type Clock, moment, period } from "../charts/time";
import { type Column, DataTable } from "../components/DataTable";
import { Loaded } from "../components/Loaded";
import { usePaged } from "../components/paging";
import { sentence } from "../format/text";
import { type Dispatched, operationsQuery, type PlantState, useAsOf } from "./data";
import { MomentField, sentOf } from "./moments";
import { batchOf, delayOf, deviationOf, nameOf, StateBadge } from "./operations";
import { ReportDialog } from "./ReportDialog";

interface Props {
  plantId: string;
  state: PlantState;
}

/** Actual against planned. With dates, it reaches back into finished work. */
export function OperationTable({ plantId, state }: Props) {
  const [now] = useAsOf();
  const [unit, setUnit] = useState<string | null>(null);
  const [search, setSearch] = useState("");
  const [since, setSince] = useState("");
  const [until, setUntil] = useState("");
  const filters = { now, since: sentOf(state, since)?.toString(), until: sentOf(state, until)?.toString() };
  const query = useQuery(operationsQuery(plantId, filters));
  const isWanted = (operation: Dispatched) =>
    (!unit || operation.unit === unit || operation.tank?.name === unit) &&
    `${nameOf(operation)} ${operation.product}`.toLowerCase().includes(search.toLowerCase());
  const field = { size: "xs", flex: "1 1 150px", maw: 240 };
  return (
    <Stack gap="xs">
      <Group gap="xs" align="end">
        <TextInput
          {...field}
          label="Order, product or task"
          value={search}
          onChange={({ target }) => setSearch(target.value)}
        />
        <Select
          {...field}
          label="Vessel"
          placeholder="All"
          clearable
          data={state.vessels.map(({ name }) => name)}
          value={unit}
          onChange={setUnit}
        />
        <MomentField {...field} label="From" clock={state} value={since} onChange={setSince} />
        <MomentField {...field} label="To" clock={state} value={until} onChange={setUntil} />
      </Group>
      <Loaded query={query} what="The operations">
        {(operations) => <Rows plantId={plantId} state={state} operations={operations.filter(isWanted)} />}
      </Loaded>
      {!since && !until && (
        <Text size="xs" c="dimmed">
          To see work that was finished before the current schedule, fill in From.
        </Text>
      )}
    </Stack>
  );
}

function spanOf(clock: Clock, span: Dispatched["planned"]): string {
  if (span?.start != null && span.end != null) return period(clock, span.start, span.end);
  if (span?.start != null) return `From ${moment(clock, span.start)}`;
  return span?.end != null ? `Until ${moment(clock, span.end)}` : "";
}

function Rows({ plantId, state, operations }: Props & { operations: Dispatched[] }) {
  const [chosen, choose] = useState<Dispatched | null>(null);
  const { rows, pager } = usePaged(operations, 20);
  const columns: Column<Dispatched>[] = [
    {
      title: "Batch",
      cell: (operation) => (
        <>
          <Text size="sm" fw={500}>
            {batchOf(operation)} · {operation.task}
          </Text>
          <Text size="xs" c="dimmed">
            {operation.product} on {operation.unit}
          </Text>
        </>
      ),
    },
    {
      title: "",
      width: 90,
      hidden: useRole() === "viewer",
      cell: (operation) => {
        const verb = operation.actual ? "Correct" : "Report";
        return (
          <Button
            size="compact-sm"
            variant="default"
            aria-label={`${verb} ${nameOf(operation)}`}
            onClick={() => choose(operation)}
          >
            {verb}
          </Button>
        );
      },
    },
    { title: "State", cell: (operation) => <StateBadge state={operation.state} /> },
    {
      title: "Planned",
      cell: ({ state: how, planned, actual, start, end }) =>
        !actual && how !== "done" ? period(state, start, end) : spanOf(state, planned),
    },
    { title: "Actual", cell: ({ actual }) => spanOf(state, actual) },
    {
      title: "Against the plan",
      cell: (operation) => {
        const delay = delayOf(operation, state);
        if (!delay)
          return deviationOf(operation, state) || (operation.state === "done" && !operation.actual && "Not reported");
        return (
          <Text size="sm" c={LATE}>
            {sentence(delay).slice(0, -1)}
          </Text>
        );
      },
    },
  ];
  return (
    <div>
      {operations.length ? (
        <DataTable label="Operations" columns={columns} rows={rows} minWidth={860} keyOf={nameOf} />
      ) : (
        <Text size="sm">No operation matches.</Text>
      )}
      {pager}
      {chosen && <ReportDialog plantId={plantId} state={state} operation={chosen} onClose={() => choose(null)} />}
    </div>
  );
}
