import { Checkbox, Radio, Stack, TextInput } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useNavigate } from "react-router";
import { answer, api, queries } from "../api/client";
import type { MixPlan, Plan, RecipePlan, StoredPlan } from "../api/types";
import { Dialog } from "../components/Dialog";
import { planAddress } from "../plants/useImport";

export type Kind = "recipes" | "mix";

const FIRST_HORIZON = 24;

function today(): string {
  const now = new Date();
  return `${new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10)}T00:00`;
}

/** A plan's objective, storage policy and other rules: all but what belongs to its own week. */
function rulesOf(plan?: StoredPlan): Partial<RecipePlan> {
  if (!plan || plan.document.kind === "mix") return {};
  return { ...(plan.document as RecipePlan), reschedule: undefined };
}

export function emptyMix(name: string): MixPlan {
  return { kind: "mix", name, horizon: FIRST_HORIZON, materials: [], processes: [] };
}

export function createPlan(plant_id: string, body: Plan) {
  return answer(api.POST("/api/v1/plants/{plant_id}/plans", { params: { path: { plant_id } }, body }));
}

export function KindChoice({ kind, onChange }: { kind: Kind; onChange: (kind: Kind) => void }) {
  return (
    <Radio.Group label="What is to be decided?" value={kind} onChange={(chosen) => onChange(chosen as Kind)}>
      <Stack gap={6} mt={4}>
        <Radio value="recipes" label="A schedule for orders" description="When and where each ordered batch is made." />
        <Radio value="mix" label="A product mix" description="What to make, and how much, for the most profit." />
      </Stack>
    </Radio.Group>
  );
}

interface Props {
  plantId: string;
  /** The one that is open, if the plant has any. */
  plan?: StoredPlan;
  onClose: () => void;
}

export function NewPlan({ plantId, plan, onClose }: Props) {
  const navigate = useNavigate();
  const [name, setName] = useState("");
  const [kind, setKind] = useState<Kind>(plan?.document.kind ?? "recipes");
  const [start, setStart] = useState(today);
  const [copies, setCopies] = useState(false);

  function body(): Plan {
    if (copies && plan) return { ...plan.document, name };
    return kind === "mix" ? emptyMix(name) : { ...rulesOf(plan), name, start: start || undefined, orders: [] };
  }

  const create = useMutation({
    mutationFn: async () => {
      const created = await createPlan(plantId, body());
      await queries.invalidateQueries({ queryKey: ["plants", plantId] });
      onClose();
      await navigate(planAddress(plantId, created.id));
    },
  });
  return (
    <Dialog title="New plan" action={{ ...create, label: "Create the plan", run: create.mutate }} onClose={onClose}>
      <TextInput
        label="Name"
        placeholder="Week 12"
        required
        data-autofocus
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      {plan && (
        <Checkbox
          label="Begin with a copy of this plan, as it is saved"
          checked={copies}
          onChange={({ target }) => setCopies(target.checked)}
        />
      )}
      {!copies && <KindChoice kind={kind} onChange={setKind} />}
      {!copies && kind === "recipes" && (
        <TextInput
          type="datetime-local"
          label="Start"
          description={
            plan && plan.document.kind !== "mix" && "It has the objective and the rules of this plan, and no orders."
          }
          value={start}
          onChange={({ target }) => setStart(target.value)}
        />
      )}
    </Dialog>
  );
}
