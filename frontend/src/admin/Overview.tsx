import { Paper, SimpleGrid, Stack, Text } from "@mantine/core";
import type { Job } from "../api/types";
import type { Column } from "../components/DataTable";
import { Figure } from "../components/Figure";
import { Loaded } from "../components/Loaded";
import { Section } from "../components/Section";
import { counted, rounded, shown, when } from "../format/text";
import { type Schemas, useOverview } from "./data";
import { FailingWebhooks } from "./FailingWebhooks";
import { Cause, COLUMNS, useJobActions } from "./jobColumns";
import { Listing } from "./parts";
import { between, duration } from "./wording";

type State = Schemas["Overview"];

export function Overview() {
  return (
    <Loaded query={useOverview()} what="The overview" height={400}>
      {(state) => (
        <Stack>
          <FailingWebhooks webhooks={state.failing_webhooks} />
          <Figures state={state} />
          <JobSections state={state} />
          <Workers state={state} />
        </Stack>
      )}
    </Loaded>
  );
}

function Figures({ state: { counts, workers, waiting, solving, limits } }: { state: State }) {
  const slots = workers.reduce((sum, worker) => sum + worker.slots, 0);
  const usual = (label: string, { median, p95 }: Schemas["Spread"]) => (
    <div>
      <Figure label={label} value={duration(median)} />
      <Text size="xs" c="dimmed">
        {p95 === null ? "No job in the last day" : `95% within ${duration(p95)}`}
      </Text>
    </div>
  );
  return (
    <Paper p="md">
      <SimpleGrid cols={{ base: 2, sm: 5 }}>
        <Figure label="Queued" value={shown(counts.queued ?? 0)} />
        <Figure label="Solving" value={shown(counts.running ?? 0)} unit={`of ${counted(slots, "slot")}`} />
        <Figure label="Workers listening" value={shown(workers.length)} />
        {usual("Median waiting time", waiting)}
        {usual("Median solving time", solving)}
      </SimpleGrid>
      <Text size="xs" c="dimmed" mt="sm">
        A job may take {duration(limits.max_time_limit ?? null)}, {limits.max_threads} threads and{" "}
        {shown(limits.max_memory_mb ?? 0)} MB. A user or key may queue {shown(limits.max_queued_jobs ?? 0)} jobs.
      </Text>
    </Paper>
  );
}

function JobSections({ state: { now, running, queue, failures, counts } }: { state: State }) {
  const actions = useJobActions();
  const { name, by, method, best, gap } = COLUMNS;
  const ofRunning: Column<Job>[] = [
    { title: "Worker", cell: (job) => job.worker + (job.attempt > 1 ? `, attempt ${job.attempt}` : "") },
    { title: "Threads", numeric: true, cell: (job) => job.threads_granted },
    {
      title: "Time",
      numeric: true,
      cell: (job) => `${between(job.started_at ?? now, now)} of ${duration(job.time_limit)}`,
    },
  ];
  const ofQueued: Column<Job>[] = [
    { title: "Priority", numeric: true, cell: (job) => job.priority },
    { title: "Waiting for", numeric: true, cell: (job) => between(job.created_at, now) },
  ];
  const ofFailed: Column<Job>[] = [
    { title: "Failed", width: 170, cell: (job) => when(job.ended_at ?? now) },
    { title: "Cause", width: "45%", cell: (job) => <Cause job={job} /> },
  ];
  const isLong = (counts.queued ?? 0) > queue.length;
  return (
    <>
      {actions.feedback}
      <Section title="Running jobs">
        <Listing
          label="Running jobs"
          items={running}
          columns={[name, by, method, ...ofRunning, best, gap, actions.column]}
          none="No job is being solved."
        />
      </Section>
      <Section title="Queue" hint={isLong ? `The next ${queue.length} to start` : "In the order of starting"}>
        <Listing
          label="Queue"
          items={queue}
          columns={[name, by, method, ...ofQueued, actions.column]}
          none="No job is waiting."
        />
      </Section>
      <Section title="Failures" hint="In the last 24 hours">
        <Listing
          label="Failures"
          items={failures}
          columns={[name, by, ...ofFailed, actions.column]}
          none="No job has failed."
        />
      </Section>
    </>
  );
}

function Workers({ state: { now, workers, running } }: { state: State }) {
  const columns: Column<Schemas["Worker"]>[] = [
    { title: "Worker", cell: ({ name }) => name },
    { title: "Since", cell: ({ started_at }) => when(started_at) },
    { title: "Heartbeat", numeric: true, cell: ({ seen_at }) => `${between(seen_at, now)} ago` },
    {
      title: "Jobs",
      numeric: true,
      cell: ({ name, slots }) => `${running.filter(({ worker }) => worker === name).length} of ${slots}`,
    },
    {
      title: "Machine load",
      numeric: true,
      cell: ({ load, cores }) => `${rounded(load)} on ${counted(cores, "core")}`,
    },
    { title: "Memory", numeric: true, cell: ({ memory }) => `${shown(Math.round(memory / 2 ** 20))} MB` },
  ];
  return (
    <Section title="Workers">
      <Listing label="Workers" items={workers} columns={columns} none="No worker has a heartbeat." />
    </Section>
  );
}
