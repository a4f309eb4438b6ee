import { Affix, Anchor, Notification, NumberInput, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { Link } from "react-router";
import { api } from "../api/client";
import { isLive } from "../api/queries";
import type { Job } from "../api/types";
import type { Column } from "../components/DataTable";
import { Failure } from "../components/Failure";
import { FormDialog } from "../components/FormDialog";
import { percent, rounded, when } from "../format/text";
import { gapOf } from "../jobs/outcome";
import { changed } from "./data";
import { Action, Actions } from "./parts";
import { who } from "./wording";

const nameOf = (job: Job) => [job.name || "Untitled", job.label].filter(Boolean).join(" · ");
const shortId = (job: Job) => job.id.slice(0, 8);
const fullNameOf = (job: Job) => `“${nameOf(job)}” (${shortId(job)}) of ${who(job.submitted_by)}`;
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

/** A column of what can be done to each job, and the dialog or report that this brings up. */
export function useJobActions() {
  const [dialog, open] = useState<ReactNode>(null);
  const [report, setReport] = useState("");
  const close = () => open(null);
  const retry = useMutation({
    mutationFn: (job: Job) => changed(api.POST("/api/v1/jobs/{job_id}/retry", ofJob(job))),
    onSuccess: (_, job) => setReport(`${fullNameOf(job)} is queued again, as a new job.`),
  });
  const column: Column<Job> = {
    title: "",
    width: 150,
    cell: (job) => (
      <Actions>
        {job.state === "queued" && (
          <Action of={nameOf(job)} onClick={() => open(<PriorityDialog job={job} onClose={close} />)}>
            Priority
          </Action>
        )}
        {isLive(job) && (
          <Action
            of={nameOf(job)}
            loading={job.stop_requested}
            onClick={() => open(<StopDialog job={job} onStopped={setReport} onClose={close} />)}
          >
            Stop
          </Action>
        )}
        {!isLive(job) && job.method !== "manual" && (
          <Action
            of={nameOf(job)}
            loading={retry.isPending && retry.variables.id === job.id}
            onClick={() => retry.mutate(job)}
          >
            Retry
          </Action>
        )}
      </Actions>
    ),
  };
  const feedback = (
    <>
      {retry.error && <Failure error={retry.error} withCloseButton closeButtonLabel="Dismiss" onClose={retry.reset} />}
      {report && (
        // Floating, so that no row moves under the pointer.
        <Affix position={{ bottom: 20, right: 20 }} maw={480} zIndex={100}>
          <Notification
            role="status"
            withBorder
            closeButtonProps={{ "aria-label": "Dismiss" }}
            onClose={() => setReport("")}
          >
            {report}
          </Notification>
        </Affix>
      )}
      {dialog}
    </>
  );
  return { column, feedback };
}

/** The lists move while jobs start and end, so a click may land on a neighbour. This names the job and holds on to it. */
function StopDialog({
  job,
  onStopped,
  onClose,
}: {
  job: Job;
  onStopped: (report: string) => void;
  onClose: () => void;
}) {
  async function submit() {
    const { state, stop_requested } = await changed(api.POST("/api/v1/jobs/{job_id}/stop", ofJob(job)));
    onStopped(`${fullNameOf(job)} ${stop_requested ? "was stopped" : `had already ${state}`}.`);
  }
  return (
    <FormDialog title={`Stop ${nameOf(job)}?`} action="Stop it" danger submit={submit} onClose={onClose}>
      <Text size="sm">
        {who(job.submitted_by)} submitted this job ({shortId(job)}) on {when(job.created_at)}. It keeps the best
        schedule that it has found.
      </Text>
    </FormDialog>
  );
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
