import { Select, SimpleGrid, Text, TextInput } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useMayPlan } from "../access/roles";
import { period } from "../charts/time";
import { Dialog } from "../components/Dialog";
import { FormDialog } from "../components/FormDialog";
import { Loaded } from "../components/Loaded";
import { type ActualReport, type Dispatched, type PlantState, type Reported, report, reportedQuery } from "./data";
import { MomentField, momentOf, sentOf, typedOf } from "./moments";
import { identityOf, nameOf } from "./operations";

const TIMES = { start: "Started", end: "Ended", release: "Unit emptied" } as const;
const FATES = [
  { value: "", label: "In order" },
  { value: "held", label: "Held: nothing more of it starts" },
  { value: "scrapped", label: "Scrapped: make it again" },
  { value: "given_up", label: "Given up: do not make it again" },
];

interface Props {
  plantId: string;
  state: PlantState;
  operation: Dispatched;
  onClose: () => void;
}

/** Report an operation, or correct what was reported. */
export function ReportDialog(props: Props) {
  const { plantId, operation, onClose } = props;
  const query = useQuery(reportedQuery(plantId, identityOf(operation)));
  if (query.data) return <ReportForm {...props} reported={query.data} />;
  return (
    <Dialog title={nameOf(operation)} onClose={onClose}>
      <Loaded query={query} what="The report">
        {() => null}
      </Loaded>
    </Dialog>
  );
}

function ReportForm({ plantId, state, operation, reported, onClose }: Props & { reported: Reported }) {
  const mayPlan = useMayPlan();
  const [first] = useState({
    unit: reported.unit ?? operation.unit,
    tank: reported.tank ?? "",
    start: typedOf(state, reported.start),
    end: typedOf(state, reported.end),
    release: typedOf(state, reported.release),
    held_until: typedOf(state, reported.held_until),
    quantity: String(reported.quantity ?? ""),
    fate: reported.fate ?? "",
    comment: "",
  });
  const [form, setForm] = useState(first);
  const change = (key: keyof typeof form) => (value: string | null) => setForm({ ...form, [key]: value ?? "" });
  const named = (kind: string) => state.vessels.filter((vessel) => vessel.kind === kind).map(({ name }) => name);

  /** Only what was changed is sent, so that a time keeps its seconds, and someone else's report stands. */
  function submit() {
    const differs = (key: keyof typeof form) => form[key] !== first[key];
    const { task, ...batch } = identityOf(operation);
    const ofTask: Partial<ActualReport> = {};
    for (const key of ["start", "end", "release"] as const) {
      if (differs(key)) ofTask[key] = sentOf(state, form[key]);
    }
    // A null start alone would withdraw the other times too.
    if (ofTask.start === null) {
      ofTask.end = sentOf(state, form.end);
      ofTask.release = sentOf(state, form.release);
    }
    if (differs("tank")) ofTask.tank = form.tank || null;
    if (differs("unit")) ofTask.unit = form.unit;
    const ofBatch: Partial<ActualReport> = {};
    if (differs("quantity")) ofBatch.quantity = form.quantity === "" ? null : Number(form.quantity);
    if (differs("fate")) ofBatch.fate = (form.fate || null) as ActualReport["fate"];
    if (differs("held_until") && form.fate === "held") ofBatch.held_until = sentOf(state, form.held_until);
    const seen = state.live || ofBatch.fate ? { at: momentOf(state, state.now) } : {};
    const shared = { ...batch, ...(form.comment && { comment: form.comment }) };
    const reports = [
      ...(Object.keys(ofTask).length ? [{ ...shared, task, ...ofTask, ...(state.live && seen) }] : []),
      ...(Object.keys(ofBatch).length ? [{ ...shared, ...ofBatch, ...seen }] : []),
    ];
    return report(plantId, ...reports);
  }

  const { planned } = operation;
  return (
    <FormDialog title={nameOf(operation)} action="Save the report" submit={submit} onClose={onClose}>
      <Text size="sm" c="dimmed">
        {operation.product}.{" "}
        {planned?.start != null &&
          planned.end != null &&
          `Planned on ${planned.unit}, ${period(state, planned.start, planned.end)}. `}
        Empty a field to take it back. An end that is still to come counts as a forecast.
      </Text>
      <SimpleGrid cols={{ base: 1, xs: 2 }} spacing="xs">
        {Object.entries(TIMES).map(([name, label]) => {
          const key = name as keyof typeof TIMES;
          return <MomentField key={key} label={label} clock={state} value={form[key]} onChange={change(key)} />;
        })}
        <Select label="Unit" data={named("unit")} allowDeselect={false} value={form.unit} onChange={change("unit")} />
        {named("tank").length > 0 && (
          <Select
            label="Went to tank"
            data={named("tank")}
            clearable
            value={form.tank || null}
            onChange={change("tank")}
          />
        )}
        <TextInput
          label="Quantity the batch made"
          type="number"
          min={0}
          step="any"
          value={form.quantity}
          onChange={({ target }) => change("quantity")(target.value)}
        />
      </SimpleGrid>
      <Select
        label="The batch is"
        data={FATES.map((fate) => ({ ...fate, disabled: fate.value === "given_up" && !mayPlan }))}
        allowDeselect={false}
        value={form.fate}
        onChange={change("fate")}
      />
      {form.fate === "held" && (
        <MomentField label="Expected to go on" clock={state} value={form.held_until} onChange={change("held_until")} />
      )}
      <TextInput
        label="Comment"
        maxLength={200}
        value={form.comment}
        onChange={({ target }) => change("comment")(target.value)}
      />
    </FormDialog>
  );
}
