import { Alert, Button, Group, Paper, SimpleGrid, Stack, Text, Title } from "@mantine/core";
import { useMutation, useQuery } from "@tanstack/react-query";
import { Check, CircleCheck } from "lucide-react";
import { useState } from "react";
import { Link, useParams, useSearchParams } from "react-router";
import { exact, unitLength } from "../charts/time";
import { Empty } from "../components/Empty";
import { Failure } from "../components/Failure";
import { Loaded } from "../components/Loaded";
import { counted } from "../format/text";
import { type Dispatched, operationsQuery, type PlantState, report, stateQuery, useAsOf } from "./data";
import { type Done, FloorJob } from "./FloorJob";
import { nameOf } from "./operations";
import { PlantHeader } from "./PlantHeader";
import { Stale } from "./Stale";
import { contentsOf } from "./VesselTable";

const JOBS_AT_FIRST = 5;
const FINISHED_SHOWN = 2;

/** For a tablet at one unit: its next jobs, to start, finish or scrap. */
export function FloorPage() {
  const { plantId = "" } = useParams();
  const unit = useSearchParams()[0].get("unit");
  const [now] = useAsOf();
  const state = useQuery(stateQuery(plantId, now));
  const operations = useQuery(operationsQuery(plantId, { now }));
  return (
    <Loaded query={state} what="The plant's state" height={400}>
      {(known) => {
        // The server's clock counts, as a tablet's may be wrong.
        const present = () =>
          exact(known.now + (known.live ? (Date.now() - state.dataUpdatedAt) / unitLength(known) : 0));
        const isUnit = known.vessels.some(({ name, kind }) => name === unit && kind === "unit");
        return (
          <Stack gap="sm" maw={900} mx="auto">
            <PlantHeader plantId={plantId} page="floor" clock={known} />
            <Stale error={state.error ?? (operations.data ? operations.error : null)} />
            <Loaded query={operations} what="The jobs" height={300}>
              {(all) =>
                unit && isUnit ? (
                  <UnitJobs key={unit} {...{ plantId, unit, all, present }} state={known} />
                ) : (
                  <UnitChoice state={known} all={all} />
                )
              }
            </Loaded>
          </Stack>
        );
      }}
    </Loaded>
  );
}

/** A unit's jobs that are still to do, the running ones first. */
function queueOf(all: Dispatched[], unit: string, state: PlantState): Dispatched[] {
  const complete = new Set(state.orders.filter(({ status }) => status === "complete").map(({ id }) => id));
  const own = all.filter((operation) => operation.unit === unit && !complete.has(operation.order));
  return [
    ...own.filter((operation) => operation.state === "running"),
    ...own.filter((operation) => operation.state === "planned" || operation.state === "held"),
  ];
}

function useUnitAddress() {
  const [params] = useSearchParams();
  return (unit: string | null) => {
    const changed = new URLSearchParams(params);
    if (unit === null) changed.delete("unit");
    else changed.set("unit", unit);
    return { search: `?${changed}` };
  };
}

function UnitChoice({ state, all }: { state: PlantState; all: Dispatched[] }) {
  const addressOf = useUnitAddress();
  return (
    <>
      <Title order={2}>Choose your unit</Title>
      <SimpleGrid cols={{ base: 1, xs: 2, sm: 3 }} spacing="sm">
        {state.vessels
          .filter(({ kind }) => kind === "unit")
          .map(({ name }) => {
            const queue = queueOf(all, name, state);
            return (
              <Paper
                key={name}
                component={Link}
                to={addressOf(name)}
                p="md"
                c="inherit"
                td="none"
                style={{ overflowWrap: "anywhere" }}
              >
                <Text fz="xl" fw={650}>
                  {name}
                </Text>
                <Text c="dimmed">
                  {queue[0]?.state === "running"
                    ? `Running ${nameOf(queue[0])}`
                    : `${counted(queue.length, "job")} to do`}
                </Text>
              </Paper>
            );
          })}
      </SimpleGrid>
    </>
  );
}

interface Props {
  plantId: string;
  state: PlantState;
  unit: string;
  all: Dispatched[];
  present: () => number;
}

function UnitJobs({ unit, ...shared }: Props) {
  const { plantId, state, all } = shared;
  const addressOf = useUnitAddress();
  const [count, setCount] = useState(JOBS_AT_FIRST);
  const [done, setDone] = useState<Done | null>(null);
  const undo = useMutation({
    mutationFn: (last: Done) => report(plantId, last.undoing),
    onSuccess: () => setDone(null),
  });
  const queue = queueOf(all, unit, state);
  const over = all.filter((operation) => operation.unit === unit && operation.actual && !queue.includes(operation));
  const vessel = state.vessels.find(({ name }) => name === unit);
  const next = queue.find((operation) => !operation.actual);
  const job = (operation: Dispatched, position: number) => (
    <FloorJob
      key={nameOf(operation)}
      {...shared}
      operation={operation}
      isFirst={position === 0}
      isNext={operation === next}
      onDone={setDone}
    />
  );
  return (
    <>
      <Group justify="space-between" align="start" wrap="nowrap">
        <div style={{ overflowWrap: "anywhere" }}>
          <Title order={2} fz={28}>
            {unit}
          </Title>
          <Text c="dimmed">{vessel && vessel.condition !== "unknown" ? contentsOf(vessel, state) : "Empty"}</Text>
        </div>
        <Button component={Link} to={addressOf(null)} variant="default" size="md" flex="none">
          Other unit
        </Button>
      </Group>
      {done && (
        <Alert color="teal" icon={<Check size={18} />} py="xs" role="status">
          <Group justify="space-between" wrap="nowrap">
            <Text>{done.words}</Text>
            <Button variant="default" flex="none" loading={undo.isPending} onClick={() => undo.mutate(done)}>
              Undo
            </Button>
          </Group>
        </Alert>
      )}
      {undo.error && <Failure title="It was not undone" error={undo.error} />}
      {queue.slice(0, count).map(job)}
      {queue.length > count && (
        <Button variant="subtle" size="md" onClick={() => setCount(count + JOBS_AT_FIRST)}>
          Show more of the {counted(queue.length, "job")}
        </Button>
      )}
      {!queue.length && (
        <Paper>
          <Empty icon={CircleCheck} title="Nothing to do">
            The current schedule has no further job for this unit.
          </Empty>
        </Paper>
      )}
      {over.length > 0 && <Title order={3}>Last reported</Title>}
      {over.slice(-FINISHED_SHOWN).reverse().map(job)}
    </>
  );
}
