import { Button, Checkbox, NativeSelect, NumberInput, Radio, SimpleGrid, Stack, Text, TextInput } from "@mantine/core";
import { useState } from "react";
import type { Breakdown, Gantt, RecipeProblem } from "../api/types";
import { operationName } from "../charts/gantt/wording";
import { exact, moment, period, unitLength } from "../charts/time";
import { FormDialog } from "../components/FormDialog";
import type { Work } from "./history";
import { revisionOf } from "./rescheduling";
import { rushNumber, rushOrder } from "./rush";
import { TimeField } from "./TimeField";
import type { Bench } from "./useBench";

export interface DialogProps {
  jobId: string;
  gantt: Gantt;
  problem: RecipeProblem;
  bench: Bench;
  onClose: () => void;
}

/** The server looks at an addition first, so that an error shows while it can still be mended. */
async function add({ jobId, gantt, bench }: DialogProps, step: string, changed: Partial<Work>) {
  await revisionOf(jobId, gantt, { ...bench.work, ...changed });
  bench.change(step, changed);
}

export function NowDialog({ gantt, bench, onClose }: DialogProps) {
  const [now, setNow] = useState<number | null>(bench.work.now);
  const [taken, setTaken] = useState(0);
  const onTheClock = exact(
    (Math.floor(Date.now() / 60_000) * 60_000 - Date.parse(gantt.origin ?? "")) / unitLength(gantt),
  );
  const submit = async () => bench.change(`Set now to ${moment(gantt, now ?? 0)}`, { now: now ?? 0 });
  return (
    <FormDialog title="Set now" action="Set" submit={submit} onClose={onClose}>
      <Text size="sm">Operations that start before now stay where they are, and nothing new starts before it.</Text>
      <TimeField key={taken} label="Now" required clock={gantt} value={now} onChange={setNow} />
      {onTheClock >= 0 && (
        <Button
          variant="default"
          onClick={() => {
            setNow(onTheClock);
            setTaken(taken + 1);
          }}
        >
          Take the time from the clock
        </Button>
      )}
    </FormDialog>
  );
}

export function BreakdownDialog({ unit: selectedUnit, ...props }: DialogProps & { unit?: string }) {
  const { gantt, problem, onClose } = props;
  const { work } = props.bench;
  const units = problem.units.map(({ name }) => name);
  const [unit, setUnit] = useState(selectedUnit ?? units[0] ?? "");
  const [start, setStart] = useState<number | null>(work.now);
  const [end, setEnd] = useState<number | null>(null);
  const [isNow, setIsNow] = useState(true);
  const [interrupted, setInterrupted] = useState<Breakdown["interrupted"]>("repeat");
  const now = isNow ? Math.max(work.now, start ?? 0) : work.now;
  const met = gantt.operations.filter(
    (each) => each.unit === unit && each.start < Math.min(now, end ?? Infinity) && each.release > (start ?? Infinity),
  );
  async function submit() {
    if (start === null || end === null || end <= start) throw new Error("The unit must be back after it goes down.");
    const breakdowns = [...work.breakdowns, { unit, start, end, interrupted }];
    await add(props, `Added a breakdown of ${unit}, ${period(gantt, start, end)}`, { breakdowns, now });
  }
  return (
    <FormDialog title="Add a breakdown" action="Add the breakdown" submit={submit} onClose={onClose}>
      <NativeSelect
        label="Unit"
        data-autofocus
        data={units}
        value={unit}
        onChange={({ target }) => setUnit(target.value)}
      />
      <SimpleGrid cols={gantt.origin ? 1 : 2}>
        <TimeField label="Down from" required clock={gantt} value={start} onChange={setStart} />
        <TimeField label="Back at" required clock={gantt} value={end} onChange={setEnd} />
      </SimpleGrid>
      {start !== null && start > work.now && (
        <Checkbox
          label={`It has just happened: set now to ${moment(gantt, start)}`}
          description="Clear this for a stop that is still to come."
          checked={isNow}
          onChange={({ target }) => setIsNow(target.checked)}
        />
      )}
      {met.length > 0 && (
        <Radio.Group
          styles={{ label: { overflowWrap: "anywhere" } }}
          label={`It interrupts ${met.slice(0, 3).map(operationName).join(", ")}${met.length > 3 ? " and more" : ""}`}
          value={interrupted}
          onChange={(value) => setInterrupted(value === "finish" ? "finish" : "repeat")}
        >
          <Stack gap={6} mt={6}>
            <Radio value="repeat" label="The batch is lost: make it again" />
            <Radio value="finish" label="It can finish before the unit stops" />
          </Stack>
        </Radio.Group>
      )}
    </FormDialog>
  );
}

export function RushOrderDialog(props: DialogProps) {
  const { gantt, problem, onClose } = props;
  const { work } = props.bench;
  const weighsLateness = problem.objective === "tardiness";
  const [product, setProduct] = useState(gantt.products[0] ?? "");
  const [batches, setBatches] = useState<number | string>(1);
  const others = [...problem.orders, ...work.orders];
  const [usualId] = useState(() => rushNumber(others));
  const [typedId, setId] = useState("");
  const [due, setDue] = useState<number | null>(null);
  const [isFirm, setFirm] = useState(!weighsLateness);
  async function submit() {
    const id = typedId.trim() || usualId;
    if (others.some((other) => other.id === id)) throw new Error(`There is already an order ${id}.`);
    const order = rushOrder({ id, product, batches: Number(batches), due, isFirm }, others, work.now);
    return add(props, `Added a rush order for ${product}`, { orders: [...work.orders, order] });
  }
  return (
    <FormDialog title="Add a rush order" action="Add the order" submit={submit} onClose={onClose}>
      <NativeSelect
        label="Product"
        data-autofocus
        data={gantt.products}
        value={product}
        onChange={({ target }) => setProduct(target.value)}
      />
      <SimpleGrid cols={{ base: 1, xs: 2 }}>
        <NumberInput
          label="Batches"
          required
          hideControls
          min={1}
          allowDecimal={false}
          value={batches}
          onChange={setBatches}
        />
        <TextInput
          label="Order number"
          placeholder={usualId}
          value={typedId}
          onChange={({ target }) => setId(target.value)}
        />
      </SimpleGrid>
      <TimeField
        label="Needed by"
        description={
          weighsLateness
            ? "With no date, it is due at once."
            : "With no date, it is due at once. This plan does not count lateness, so only a hard deadline puts it ahead."
        }
        clock={gantt}
        value={due}
        onChange={setDue}
      />
      {due !== null && (
        <Checkbox
          label="This is a hard deadline"
          description={
            weighsLateness
              ? "Otherwise its lateness counts ten times as much as any ordinary order's."
              : "Otherwise the date is only shown: this plan does not minimise lateness."
          }
          checked={isFirm}
          onChange={({ target }) => setFirm(target.checked)}
        />
      )}
    </FormDialog>
  );
}
