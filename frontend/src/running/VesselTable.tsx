import { Button, Radio, Select, Stack, Text } from "@mantine/core";
import { useState } from "react";
import { useMayPlan } from "../access/roles";
import { api } from "../api/client";
import { type Clock, moment } from "../charts/time";
import { type Column, DataTable } from "../components/DataTable";
import { FormDialog } from "../components/FormDialog";
import { usePaged } from "../components/paging";
import { type PlantState, told, type VesselState } from "./data";
import { MomentField, momentOf, sentOf, spoken, typedOf } from "./moments";

interface Props {
  plantId: string;
  state: PlantState;
}

/** What a vessel holds or last held, in a few words. */
export function contentsOf({ condition, product, batch, until }: VesselState, clock: Clock & { now: number }): string {
  if (condition === "unknown") return "Nothing is known, so it counts as clean";
  if (condition === "clean") return "Empty and clean";
  const what = batch ? `${product} (${batch})` : product;
  if (condition === "used") return `Empty; held ${what}${until === null ? "" : ` until ${moment(clock, until)}`}`;
  return `Holds ${what}${until !== null && until > clock.now ? ` for ${spoken(clock, until - clock.now)} more` : ""}`;
}

export function VesselTable({ plantId, state }: Props) {
  const [chosen, choose] = useState<VesselState | null>(null);
  const { rows, pager } = usePaged(state.vessels, 25);
  const columns: Column<VesselState>[] = [
    { title: "Vessel", width: "25%", cell: ({ name, kind }) => (kind === "tank" ? `${name} (tank)` : name) },
    { title: "Contents", cell: (vessel) => contentsOf(vessel, state) },
    {
      title: "",
      width: 70,
      hidden: !useMayPlan(),
      cell: (vessel) => (
        <Button
          size="compact-sm"
          variant="default"
          aria-label={`Set the state of ${vessel.name}`}
          onClick={() => choose(vessel)}
        >
          Set
        </Button>
      ),
    },
  ];
  return (
    <>
      <Text size="sm" c="dimmed" mb="xs">
        What a vessel last held decides the wash before its next batch. Reports keep this up to date.
      </Text>
      <DataTable label="Vessels" columns={columns} rows={rows} keyOf={({ name }) => name} />
      {pager}
      {chosen && <VesselDialog plantId={plantId} state={state} vessel={chosen} onClose={() => choose(null)} />}
    </>
  );
}

function VesselDialog({ plantId, state, vessel, onClose }: Props & { vessel: VesselState; onClose: () => void }) {
  const [condition, setCondition] = useState<string>(vessel.condition === "unknown" ? "used" : vessel.condition);
  const [product, setProduct] = useState(vessel.product);
  const [until, setUntil] = useState(typedOf(state, vessel.until ?? state.now));
  const hasProduct = condition === "used" || condition === "full";
  function submit() {
    if (hasProduct && !product) return Promise.reject(new Error("Choose the product."));
    const statement = {
      vessel: vessel.name,
      at: momentOf(state, state.now),
      withdrawn: condition === "withdrawn",
      ...(hasProduct && { product, until: sentOf(state, until) }),
    };
    const params = { path: { plant_id: plantId } };
    return told(plantId, api.POST("/api/v1/plants/{plant_id}/vessels", { params, body: { vessels: [statement] } }));
  }
  return (
    <FormDialog title={vessel.name} action="Set the state" submit={submit} onClose={onClose}>
      <Radio.Group label={`At ${moment(state, state.now)}, it is`} value={condition} onChange={setCondition}>
        <Stack gap="xs" mt={4}>
          <Radio value="clean" label="Empty and clean" />
          <Radio value="used" label="Empty, but not washed" />
          <Radio
            value="full"
            label="Still in use"
            description="For a batch of one of the plan's orders, report its start instead."
          />
          {vessel.stated && (
            <Radio value="withdrawn" label="As the reports say" description="Takes back what was set here." />
          )}
        </Stack>
      </Radio.Group>
      {hasProduct && (
        <>
          <Select
            label={condition === "full" ? "It holds" : "It last held"}
            data={state.products}
            searchable
            value={product}
            onChange={setProduct}
          />
          <MomentField
            label={condition === "full" ? "It will be empty at" : "Its wash counts from"}
            required
            clock={state}
            value={until}
            onChange={setUntil}
          />
        </>
      )}
      {vessel.condition === "full" && vessel.batch && (
        <Text size="sm" c="dimmed">
          By the reports it holds {vessel.batch}, and that counts first. If it does not, correct that batch's report.
        </Text>
      )}
    </FormDialog>
  );
}
