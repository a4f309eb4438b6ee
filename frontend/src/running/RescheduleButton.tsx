import { Button, Checkbox, NumberInput, Radio, SimpleGrid, Stack } from "@mantine/core";
import { CalendarSync } from "lucide-react";
import { useState } from "react";
import { useNavigate } from "react-router";
import { answer, api } from "../api/client";
import { exact, unitLength } from "../charts/time";
import { Dialog } from "../components/Dialog";
import { counted } from "../format/text";
import { useConfirming } from "../publications/useConfirming";
import { type Dispatched, type PlantState, useAsOf } from "./data";
import { MomentField, momentOf, sentOf, typedOf } from "./moments";

const HOUR_MS = 3_600_000;
const USUAL_SECONDS = 10;

interface Props {
  plantId: string;
  state: PlantState;
  operations: Dispatched[];
}

export function RescheduleButton(props: Props) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button leftSection={<CalendarSync size={16} />} onClick={() => setOpen(true)}>
        Reschedule
      </Button>
      {isOpen && <RescheduleDialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}

function RescheduleDialog({ plantId, state, operations, onClose }: Props & { onClose: () => void }) {
  const navigate = useNavigate();
  // Until a time is typed, the present is meant, to the second.
  const [typed, setTyped] = useState<string | null>(null);
  const [asOf] = useAsOf();
  const offered = asOf ? state.now : Math.max(state.now, state.scheduled_from ?? state.now);
  const [mode, setMode] = useState("improve");
  const [unreported, setUnreported] = useState<string>(state.unreported);
  const [frozenHours, setFrozenHours] = useState<string | number>(0);
  const [seconds, setSeconds] = useState<string | number>(USUAL_SECONDS);
  const [strict, setStrict] = useState(false);
  const { warning, forget, action } = useConfirming(
    (confirm) => {
      const body = {
        now: typed === null ? momentOf(state, offered) : sentOf(state, typed),
        mode: mode === "repair" ? ("repair" as const) : ("improve" as const),
        unreported: unreported === "as_published" ? ("as_published" as const) : ("not_begun" as const),
        frozen_for: exact((Number(frozenHours) * HOUR_MS) / unitLength(state)),
        time_limit: Number(seconds) || USUAL_SECONDS,
        strict,
        confirm,
      };
      const params = { path: { plant_id: plantId, plan_id: state.plan_id } };
      return answer(api.POST("/api/v1/plants/{plant_id}/plans/{plan_id}/reschedule", { params, body }));
    },
    ({ id }) => void navigate(`/jobs/${id}`),
  );
  const silent = operations.filter((operation) => operation.state === "planned" && operation.start < state.now).length;
  function changeNow(text: string) {
    setTyped(text);
    forget();
  }
  return (
    <Dialog
      title="Reschedule"
      action={{ ...action, label: warning ? "Go back in time" : "Make the schedule" }}
      onClose={onClose}
    >
      <MomentField
        label="Now"
        description="What has begun stays. All else starts then or later. Nothing changes until you publish the result."
        required
        clock={state}
        value={typed ?? typedOf(state, offered)}
        onChange={changeNow}
      />
      <Radio.Group label="How much may change" value={mode} onChange={setMode}>
        <Stack gap={6} mt={4}>
          <Radio value="improve" label="Improve: change units and sequence where that gains something" />
          <Radio value="repair" label="Repair: keep units and sequence, and move only times" />
        </Stack>
      </Radio.Group>
      <Radio.Group
        label="Work that was due to start, and has no report"
        description={silent > 0 && typed === null && `${counted(silent, "operation")} at present.`}
        value={unreported}
        onChange={setUnreported}
      >
        <Stack gap={6} mt={4}>
          <Radio value="not_begun" label="It has not begun" />
          <Radio value="as_published" label="It ran as published" />
        </Stack>
      </Radio.Group>
      <SimpleGrid cols={2}>
        <NumberInput
          label="Freeze the next"
          suffix=" h"
          min={0}
          max={10_000}
          value={frozenHours}
          onChange={setFrozenHours}
        />
        <NumberInput label="Search for at most" suffix=" s" min={1} value={seconds} onChange={setSeconds} />
      </SimpleGrid>
      <Checkbox
        label="Refuse if the reports contradict each other"
        checked={strict}
        onChange={({ target }) => setStrict(target.checked)}
      />
      {warning}
    </Dialog>
  );
}
