import { Alert, Checkbox, List, NumberInput, Text, TextInput } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useRef, useState } from "react";
import { useNavigate } from "react-router";
import { answer, api } from "../api/client";
import type { Job, Operation, Result } from "../api/types";
import { moment } from "../charts/time";
import { FormDialog } from "../components/FormDialog";
import { Loaded } from "../components/Loaded";
import { counted } from "../format/text";
import type { DialogProps } from "./disruptionDialogs";
import { revisionOf, storeDisruptions } from "./rescheduling";
import { disruptionsIn, forgetWork } from "./useBench";

const USUAL_SECONDS = 30;

/** The work stays in the tab, so that the planner can come back to it if no schedule exists. */
export function RescheduleDialog({ job, gantt, bench: { work }, onClose }: DialogProps & { job: Job }) {
  const navigate = useNavigate();
  const [seconds, setSeconds] = useState<number | string>(Math.min(job.time_limit, USUAL_SECONDS));
  const [stores, setStores] = useState(false);
  const isStored = useRef(false);
  const revision = useQuery({
    queryKey: ["revision", job.id, work.number],
    queryFn: () => revisionOf(job.id, work),
    gcTime: 0,
  });
  const causes = disruptionsIn(work);
  const kept = [
    work.now && `what starts before ${moment(gantt, work.now)}`,
    work.pinned.length && counted(work.pinned.length, "pinned operation"),
  ].filter(Boolean);

  async function submit() {
    const { problem } = revision.data ?? (await revisionOf(job.id, work));
    if (stores && !isStored.current && job.plant_id && job.plan_id) {
      await storeDisruptions(job.plant_id, job.plan_id, gantt, work);
      isStored.current = true;
    }
    const label = causes.length ? `Rescheduled for ${causes.join(" and ")}` : "Rescheduled";
    const body = { problem, parent_id: job.id, label, time_limit: Number(seconds) };
    await navigate(`/jobs/${(await answer(api.POST("/api/v1/jobs", { body }))).id}`);
  }

  return (
    <FormDialog title="Reschedule" action="Start rescheduling" submit={submit} onClose={onClose}>
      <Text size="sm">
        {causes.length > 0 && `The new schedule allows for ${causes.join(" and ")}. `}
        {kept.length
          ? `It keeps ${kept.join(", and ")}. The rest may move`
          : "Nothing is pinned or has started, so everything may move"}
        {work.moved && ", even what you moved by hand"}.
      </Text>
      <Loaded query={revision} what="The revised problem" height={20}>
        {({ notes }) =>
          notes.length > 0 && (
            <Alert color="orange" p="sm">
              <List size="sm" listStyleType="none" p={0} spacing={4}>
                {notes.map((note) => (
                  <List.Item key={note}>{note}</List.Item>
                ))}
              </List>
            </Alert>
          )
        }
      </Loaded>
      <NumberInput label="Time limit" suffix=" s" hideControls required min={1} value={seconds} onChange={setSeconds} />
      {work.breakdowns.length + work.orders.length > 0 && job.plan_id && (
        <Checkbox
          label="Also save the breakdowns and rush orders in the plan"
          description="Then later solves, and rescheduling by a connected system, allow for that too."
          checked={stores}
          onChange={({ target }) => setStores(target.checked)}
        />
      )}
    </FormDialog>
  );
}

export function SaveDialog({ jobId, problem, result, bench: { work }, onClose }: DialogProps & { result: Result }) {
  const navigate = useNavigate();
  const [label, setLabel] = useState("Adjusted by hand");
  const causes = disruptionsIn(work);

  async function submit() {
    const { objective, operations } = work.moved ?? result;
    const { now, pinned } = work;
    const reschedule = now || pinned.length ? { now, pinned, operations: operations as Operation[] } : undefined;
    const body = {
      label,
      problem: { ...problem, reschedule },
      result: { status: "feasible" as const, objective, operations },
    };
    const saved = await answer(api.POST("/api/v1/jobs/{job_id}/edits", { params: { path: { job_id: jobId } }, body }));
    if (!causes.length) forgetWork(jobId);
    await navigate(`/jobs/${saved.id}`);
  }

  return (
    <FormDialog title="Save as a new result" action="Save the schedule" submit={submit} onClose={onClose}>
      <Text size="sm">
        The schedule that you began with stays as it is. You can then publish or export the new one.
      </Text>
      {causes.length > 0 && (
        <Alert color="orange" p="sm">
          It does not allow for {causes.join(" and ")}. Only rescheduling does.
        </Alert>
      )}
      <TextInput
        label="Label"
        required
        data-autofocus
        value={label}
        onChange={({ target }) => setLabel(target.value)}
      />
    </FormDialog>
  );
}
