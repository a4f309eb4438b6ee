import { Anchor, NumberInput, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { Link } from "react-router";
import { api } from "../api/client";
import { isLive } from "../api/queries";
import type { Job } from "../api/types";
import type { Column } from "../components/DataTable";
import { Failure } from "../components/Failure";
import { FormDialog } from "../components/FormDialog";
import { percent, rounded } from "../format/text";
import { gapOf } from "../jobs/outcome";
import { changed } from "./data";
import { Action, Actions } from "./parts";
import { who } from "./wording";

const nameOf = (job: Job) => [job.name || "Untitled", job.label].filter(Boolean).join(" · ");
const ofJob = (job: Job) => ({ params: { path: { job_id: job.id } } });

export function Cause({ job }: { job: Job }) {
  return (
    <Text size="sm" c="var(--mantine-color-error)" lineClamp={3} title={job.error ?? ""}>
      {job.error}
    </Text>
  );
}

export const COLUMNS = {
  name: {
    title: "Job",
    cell: (job) => (
      <Anchor component={Link} to={`/jobs/${job.id}`} size="sm" fw={500} style={{ overflowWrap: "anywhere" }}>
        {nameOf(job)}
      </Anchor>
    ),
  },
  by: { title: "By", cell: (job) => who(job.submitted_by) },
  method: { title: "Method", cell: (job) => job.method },
  best: { title: "Best", numeric: true, cell: ({ objective }) => (objective == null ? "–" : rounded(objective)) },
  gap: {
    title: "Gap",
    numeric: true,
    cell: (job) => {
      const gap = gapOf(job);
      return gap === null ? "–" : percent(gap);
    },
  },
} satisfies Record<string, Column<Job>>;

/** A column of what can be done to each job, and the dialog or refusal that this brings up. */
export function useJobActions() {
  const [ranking, setRanking] = useState<Job | null>(null);
  const act = useMutation({
    mutationFn: (job: Job) =>
      changed(api.POST(isLive(job) ? "/api/v1/jobs/{job_id}/stop" : "/api/v1/jobs/{job_id}/retry", ofJob(job))),
  });
  const column: Column<Job> = {
    title: "",
    width: 150,
    cell: (job) => (
      <Actions>
        {job.state === "queued" && (
          <Action of={nameOf(job)} onClick={() => setRanking(job)}>
            Priority
          </Action>
        )}
        {job.method !== "manual" && (
          <Action
            of={nameOf(job)}
            loading={(act.isPending && act.variables.id === job.id) || (isLive(job) && job.stop_requested)}
            onClick={() => act.mutate(job)}
          >
            {isLive(job) ? "Stop" : "Retry"}
          </Action>
        )}
      </Actions>
    ),
  };
  const feedback = (
    <>
      {act.error && <Failure error={act.error} withCloseButton closeButtonLabel="Dismiss" onClose={act.reset} />}
      {ranking && <PriorityDialog job={ranking} onClose={() => setRanking(null)} />}
    </>
  );
  return { column, feedback };
}

function PriorityDialog({ job, onClose }: { job: Job; onClose: () => void }) {
  const [priority, setPriority] = useState<number | string>(job.priority);
  const submit = () =>
    changed(api.PUT("/api/v1/jobs/{job_id}/priority", { ...ofJob(job), body: { priority: Number(priority) } }));
  return (
    <FormDialog title={nameOf(job)} action="Set the priority" submit={submit} onClose={onClose}>
      <NumberInput
        label="Priority"
        description="From -100 to 100. The highest starts first; a new job has 0."
        min={-100}
        max={100}
        allowDecimal={false}
        data-autofocus
        value={priority}
        onChange={setPriority}
      />
    </FormDialog>
  );
}
