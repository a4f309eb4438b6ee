import { Alert, Button, Group, Paper, Text, TextInput } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useRole } from "../access/roles";
import { LATE } from "../charts/colours";
import { moment, period } from "../charts/time";
import { Failure } from "../components/Failure";
import { FormDialog } from "../components/FormDialog";
import { sentence } from "../format/text";
import { type ActualReport, type Dispatched, type PlantState, report } from "./data";
import { MomentField, minutesOf, momentOf, sentOf, typedOf } from "./moments";
import { batchOf, delayOf, GRACE_MINUTES, identityOf, nameOf, StateBadge } from "./operations";
import { ReportDialog } from "./ReportDialog";
import { WashNotice, washBefore } from "./WashNotice";

type Verb = "Start" | "Finish" | "Scrap";

const OPEN = ["planned", "running", "held"];
// A second tap sooner than this was meant for the button that stood in this one's place.
const SETTLING_MS = 1000;
let lastReportedAt = 0;

/** What was last reported, and the report that takes it back. */
export interface Done {
  words: string;
  undoing: ActualReport;
}

interface Props {
  plantId: string;
  state: PlantState;
  operation: Dispatched;
  /** All the plant's open operations. */
  all: Dispatched[];
  isFirst: boolean;
  /** Whether it is the unit's first job that has not begun. */
  isNext: boolean;
  present: () => number;
  onDone: (done: Done) => void;
}

/** Why an operator should think twice before starting this job. */
function doubtsOf({ state, operation, all, isFirst, present }: Props): string[] {
  const order = state.orders.find(({ id }) => id === operation.order);
  const own = all.filter((other) => other !== operation && batchOf(other) === batchOf(operation));
  const isUntouched = !own.some(({ actual }) => actual);
  const awaited = own.find(
    (other) =>
      other.state !== "done" && other.start < operation.start && (other.planned?.end ?? other.end) <= operation.start,
  );
  const occupant = all.find(
    (other) => other !== operation && other.unit === operation.unit && other.state === "running",
  );
  const vessel = state.vessels.find(({ name }) => name === operation.unit);
  const isFull = vessel?.condition === "full" && vessel.batch !== batchOf(operation);
  const washed = washBefore(operation, state)?.over;
  const start = state.live ? present() : Math.max(state.now, operation.start);
  return [
    washed != null &&
      minutesOf(state, washed - start) > GRACE_MINUTES &&
      `The wash cannot be over before ${moment(state, washed)}.`,
    isUntouched && (order?.status === "cancelled" || !order) && "Its order is cancelled, or no longer in the plan.",
    isUntouched && order?.status === "on_hold" && "Its order is on hold.",
    awaited && `${awaited.task} on ${awaited.unit} is not finished.`,
    occupant && `${nameOf(occupant)} is still running here.`,
    !occupant && isFull && `${vessel.batch ?? vessel.product} has not left this unit yet.`,
    !occupant && !isFirst && "It is not the next job.",
  ].filter((doubt) => typeof doubt === "string");
}

export function FloorJob(props: Props) {
  const { plantId, state, operation, isFirst, present, onDone } = props;
  const [asking, setAsking] = useState<Verb | "Correct" | null>(null);
  const mayReport = useRole() !== "viewer";
  const isOpen = OPEN.includes(operation.state);
  const ofBatch = props.all.filter((other) => batchOf(other) === batchOf(operation));
  const isInThePlant = ofBatch.some(({ actual }) => actual) && ofBatch.some((other) => OPEN.includes(other.state));
  const mayScrap = isInThePlant && (isFirst || operation.actual !== null);
  const doubts = operation.state === "planned" ? doubtsOf(props) : [];

  async function send(verb: Verb, time: string | number | null, comment = "") {
    const { task, ...batch } = identityOf(operation);
    const { told, undoing, past } = {
      Start: { told: { task, unit: operation.unit, start: time }, undoing: { task, start: null }, past: "started" },
      Finish: { told: { task, end: time }, undoing: { task, end: null }, past: "finished" },
      Scrap: { told: { fate: "scrapped" as const, at: time }, undoing: { fate: null }, past: "scrapped" },
    }[verb];
    await report(plantId, { ...batch, ...told, ...(comment && { comment }) });
    lastReportedAt = Date.now();
    onDone({
      words: `${verb === "Scrap" ? batchOf(operation) : nameOf(operation)} is ${past}.`,
      undoing: { ...batch, ...undoing },
    });
  }

  const sending = useMutation({ mutationFn: (verb: Verb) => send(verb, momentOf(state, present())) });
  function press(verb: Verb) {
    const isPlain = state.live && verb !== "Scrap" && !doubts.length;
    if (!isPlain || Date.now() - lastReportedAt < SETTLING_MS) setAsking(verb);
    else sending.mutate(verb);
  }
  const verb = operation.state === "running" ? "Finish" : "Start";
  const delay = delayOf(operation, state);
  const labelled = (label: string) => ({ "aria-label": `${label} ${nameOf(operation)}`, children: label });
  return (
    <Paper
      component="article"
      aria-label={nameOf(operation)}
      p="md"
      bd={isFirst && isOpen ? "2px solid brand.7" : undefined}
    >
      <Group justify="space-between" gap="sm">
        <div style={{ flex: "1 1 280px", minWidth: 0, overflowWrap: "anywhere" }}>
          <Group gap="xs">
            <Text fz="xl" fw={650}>
              {batchOf(operation)} · {operation.task}
            </Text>
            <StateBadge state={operation.state} size="lg" />
          </Group>
          <Text fz="lg">
            {[operation.product, ...Object.entries(operation.attributes ?? {}).map((pair) => pair.join(" "))].join(
              " · ",
            )}
          </Text>
          <Text c="dimmed">
            {operation.state === "running"
              ? `Since ${moment(state, operation.start)}, until about ${moment(state, operation.end)}`
              : period(state, operation.start, operation.end)}
            {operation.tank && `, then to ${operation.tank.name}`}
          </Text>
          {props.isNext && <WashNotice operation={operation} state={state} />}
          {delay && <Text c={LATE}>{sentence(`it ${delay}`)}</Text>}
          {isFirst && doubts.length > 0 && <Text c="orange.9">{doubts.join(" ")}</Text>}
        </div>
        {mayReport && (
          <Group gap="xs">
            {isOpen && operation.state !== "held" && (
              <Button
                size="xl"
                px="xl"
                variant={isFirst ? "filled" : "default"}
                loading={sending.isPending}
                onClick={() => press(verb)}
                {...labelled(verb)}
              />
            )}
            {mayScrap && (
              <Button
                size="xl"
                px="md"
                variant="outline"
                color="red.9"
                onClick={() => press("Scrap")}
                {...labelled("Scrap")}
              />
            )}
            {(operation.actual || operation.state === "held") && (
              <Button
                size="md"
                px="xs"
                variant="subtle"
                onClick={() => setAsking("Correct")}
                {...labelled("Correct")}
              />
            )}
          </Group>
        )}
      </Group>
      {sending.error && <Failure mt="sm" title="It was not reported" error={sending.error} />}
      {asking === "Correct" && <ReportDialog {...{ plantId, state, operation }} onClose={() => setAsking(null)} />}
      {asking && asking !== "Correct" && (
        <Confirmation
          {...props}
          verb={asking}
          doubts={asking === "Start" ? doubts : []}
          send={send}
          onClose={() => setAsking(null)}
        />
      )}
    </Paper>
  );
}

interface ConfirmationProps extends Props {
  verb: Verb;
  doubts: string[];
  send: (verb: Verb, time: string | number | null, comment?: string) => Promise<void>;
  onClose: () => void;
}

function Confirmation({ state, operation, verb, doubts, present, send, onClose }: ConfirmationProps) {
  const [typed, setTyped] = useState<string | null>(null);
  const [comment, setComment] = useState("");
  // Where the plant does not go by the clock, the planned time is the likeliest.
  const planned = { Start: operation.start, Finish: operation.end, Scrap: state.now }[verb];
  const offered = () => (state.live ? present() : Math.max(state.now, planned));
  const submit = () => send(verb, typed === null ? momentOf(state, offered()) : sentOf(state, typed), comment);
  const isScrap = verb === "Scrap";
  return (
    <FormDialog
      title={`${verb} ${isScrap ? batchOf(operation) : nameOf(operation)}?`}
      action={`${verb} it`}
      danger={isScrap}
      submit={submit}
      onClose={onClose}
    >
      {isScrap && (
        <Text>
          The whole batch is lost. It is made again at the next reschedule, and its vessels still need their wash.
        </Text>
      )}
      {verb === "Start" && <WashNotice operation={operation} state={state} />}
      {doubts.length > 0 && <Alert color="orange">{doubts.join(" ")}</Alert>}
      <MomentField
        label="At"
        size="md"
        required
        clock={state}
        value={typed ?? typedOf(state, offered())}
        onChange={setTyped}
      />
      {isScrap && (
        <TextInput
          label="Why"
          size="md"
          maxLength={200}
          value={comment}
          onChange={({ target }) => setComment(target.value)}
        />
      )}
    </FormDialog>
  );
}
