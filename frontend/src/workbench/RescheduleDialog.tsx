import { Checkbox, NumberInput, Radio, SimpleGrid, Stack, Text } from "@mantine/core";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useNavigate } from "react-router";
import type { Job } from "../api/types";
import { exact, inHours, moment } from "../charts/time";
import { FormDialog } from "../components/FormDialog";
import { Loaded } from "../components/Loaded";
import { counted } from "../format/text";
import type { DialogProps } from "./disruptionDialogs";
import type { InPlan } from "./history";
import { Notes } from "./Notes";
import { asAccepted, type Calm, revisionOf, revisionRequest, startRescheduling, withoutDeadline } from "./rescheduling";
import { saveInPlan } from "./savingInPlan";
import { disruptionsIn } from "./useBench";

const USUAL_SECONDS = 30;

/** The work stays in the tab, so that the planner can come back to it and try something else. */
export function RescheduleDialog({ job, gantt, bench, onClose }: DialogProps & { job: Job }) {
  const { work } = bench;
  const navigate = useNavigate();
  const [seconds, setSeconds] = useState<number | string>(Math.max(1, Math.min(job.time_limit, USUAL_SECONDS)));
  const [mode, setMode] = useState<Calm["mode"]>("improve");
  const [frozenHours, setFrozenHours] = useState<number | string>(0);
  const [saves, setSaves] = useState(Boolean(bench.inPlan));
  const [openedAt] = useState(Date.now);
  const [unreported, setUnreported] = useState<Calm["unreported"]>();
  const calm = { mode, unreported, frozen_for: exact(Number(frozenHours) / inHours(gantt, 1)) };
  const revision = useQuery({
    queryKey: ["revision", job.id, work.number, calm],
    queryFn: () => revisionOf(job.id, gantt, work, calm),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const now = revision.data?.now ?? work.now;
  const assumed = unreported ?? revision.data?.unreported;
  const causes = disruptionsIn(work);
  const kept = [
    now && `what ${assumed ? "has begun by" : "starts before"} ${moment(gantt, now)}`,
    work.pinned.length && counted(work.pinned.length, "pinned operation"),
  ].filter(Boolean);
  const plan = job.plant_id && job.plan_id ? { plant_id: job.plant_id, plan_id: job.plan_id } : null;

  async function submit() {
    let inPlan = bench.inPlan;
    async function save(wanted: InPlan) {
      if (!plan) return;
      await saveInPlan(plan, gantt, wanted, inPlan);
      inPlan = wanted;
      bench.noteInPlan(wanted);
    }
    // Nothing is saved for a request that would be refused.
    if (saves) await revisionOf(job.id, gantt, work, calm);
    // A deadline that no schedule can meet would stop every later solve of the plan.
    if (saves) await save({ breakdowns: work.breakdowns, orders: work.orders.map(withoutDeadline) });
    const label = `${mode === "repair" ? "Repaired" : "Rescheduled"}${causes.length ? ` for ${causes.join(" and ")}` : ""}`;
    const body = { ...revisionRequest(gantt, work, calm), label, time_limit: Number(seconds) };
    const started = await startRescheduling(job.id, [job.id, openedAt, ...Object.values(calm), seconds].join(), body);
    if (saves && work.orders.some(({ deadline }) => deadline != null)) {
      await save({ breakdowns: work.breakdowns, orders: await asAccepted(started, work.orders) });
    }
    bench.handIn(inPlan);
    await navigate(`/jobs/${started.id}`);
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
      <Loaded query={revision} what="What it has to assume" height={20}>
        {({ notes }) => <Notes notes={notes} />}
      </Loaded>
      {assumed && (
        <Checkbox
          label="Work that was due and has no report has gone as planned"
          description="Otherwise it has not begun, and is planned again."
          checked={assumed === "as_published"}
          onChange={({ target }) => setUnreported(target.checked ? "as_published" : "not_begun")}
        />
      )}
      <Radio.Group label="How much may change" value={mode} onChange={(value) => setMode(value as Calm["mode"])}>
        <Stack gap={6} mt={6}>
          <Radio value="repair" label="Repair" description="Keep the units and the sequence, and only shift times." />
          <Radio value="improve" label="Improve" description="Change units and sequence too, where that is better." />
        </Stack>
      </Radio.Group>
      <SimpleGrid cols={2}>
        <NumberInput
          label="Freeze the next"
          suffix=" h"
          hideControls
          allowNegative={false}
          value={frozenHours}
          onChange={setFrozenHours}
        />
        <NumberInput
          label="Search for"
          suffix=" s"
          hideControls
          required
          min={1}
          value={seconds}
          onChange={setSeconds}
        />
      </SimpleGrid>
      {calm.frozen_for > 0 && (
        <Text size="xs" c="dimmed" mt={-8}>
          What starts before {moment(gantt, now + calm.frozen_for)} stays as it is, wherever it can.
        </Text>
      )}
      {plan && (work.breakdowns.length + work.orders.length > 0 || bench.inPlan) && (
        <Checkbox
          label="Also save the breakdowns and rush orders in the plan"
          description={[
            bench.inPlan
              ? "They replace those that you saved from here before."
              : "Later solves then allow for them too.",
            work.orders.some(({ deadline }) => deadline != null) &&
              "A hard deadline that no schedule meets is saved as a due date.",
          ]
            .filter(Boolean)
            .join(" ")}
          checked={saves}
          onChange={({ target }) => setSaves(target.checked)}
        />
      )}
    </FormDialog>
  );
}
