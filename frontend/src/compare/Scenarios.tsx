import { Anchor, Button, Group, Stack, Text, TextInput } from "@mantine/core";
import { queryOptions, useQuery } from "@tanstack/react-query";
import { Copy } from "lucide-react";
import { useState } from "react";
import { Link, useNavigate } from "react-router";
import { ForPlanners } from "../access/roles";
import { answer, api, queries } from "../api/client";
import type { Job, StoredPlant } from "../api/types";
import { FormDialog } from "../components/FormDialog";
import { Loaded } from "../components/Loaded";
import { Section } from "../components/Section";
import { planAddress } from "../plants/useImport";
import { compareAddress, MOST_COMPARED } from "./names";

async function latestSchedule(query: { plant_id?: string; plan_id?: string }): Promise<Job | undefined> {
  const { items } = await answer(api.GET("/api/v1/jobs", { params: { query: { ...query, limit: 20 } } }));
  return items.find(({ objective }) => objective != null);
}

/** A plan's scenarios or its original, and the latest schedules of them all, the original's first. */
export const familyQuery = (plant_id: string, plan_id: string) =>
  queryOptions({
    queryKey: ["plants", plant_id, "family", plan_id],
    queryFn: async () => {
      const plant = await answer(api.GET("/api/v1/plants/{plant_id}", { params: { path: { plant_id } } }));
      const { items } = await answer(api.GET("/api/v1/plants", { params: { query: { origin_plant_id: plant_id } } }));
      const scenarios = items.filter(({ origin_plan_id }) => origin_plan_id === plan_id);
      const original = plant.origin_plan_id ? await latestSchedule({ plan_id: plant.origin_plan_id }) : undefined;
      const others = [{ plan_id }, ...scenarios.slice(0, MOST_COMPARED).map(({ id }) => ({ plant_id: id }))];
      const jobs = [original, ...(await Promise.all(others.map(latestSchedule)))].flatMap((job) => job?.id ?? []);
      return { scenarios, original, jobs };
    },
  });

export function Scenarios({ plant, planId, isChanged }: { plant: StoredPlant; planId: string; isChanged: boolean }) {
  const [isCopying, setCopying] = useState(false);
  const family = useQuery(familyQuery(plant.id, planId));
  const { origin_plant_id, origin_plan_id } = plant;
  return (
    <Section
      title="Scenarios"
      actions={
        <ForPlanners>
          <Button size="compact-sm" variant="default" leftSection={<Copy size={14} />} onClick={() => setCopying(true)}>
            Copy as a scenario
          </Button>
        </ForPlanners>
      }
    >
      <Loaded query={family} what="The scenarios" height={20}>
        {({ scenarios, jobs }) => (
          <Stack gap={4}>
            {origin_plant_id && origin_plan_id ? (
              <Anchor component={Link} to={planAddress(origin_plant_id, origin_plan_id)} size="sm">
                The plan that this scenario was copied from
              </Anchor>
            ) : (
              !scenarios.length && (
                <Text size="sm" c="dimmed">
                  Try one more tank or another policy on a copy.
                </Text>
              )
            )}
            {scenarios.map(({ id, document }) => (
              <Anchor key={id} component={Link} to={`/plants/${id}`} size="sm">
                {document.name}
              </Anchor>
            ))}
            {jobs.length > 1 && (
              <Group mt={4}>
                <Button component={Link} to={compareAddress(...jobs)} size="xs" variant="light">
                  Compare their latest results
                </Button>
              </Group>
            )}
          </Stack>
        )}
      </Loaded>
      {isCopying && <CopyDialog {...{ plant, planId, isChanged }} onClose={() => setCopying(false)} />}
    </Section>
  );
}

function CopyDialog({ plant, planId, isChanged, onClose }: Parameters<typeof Scenarios>[0] & { onClose: () => void }) {
  const navigate = useNavigate();
  const [name, setName] = useState("");
  async function submit() {
    const params = { path: { plant_id: plant.id, plan_id: planId } };
    const copy = await answer(
      api.POST("/api/v1/plants/{plant_id}/plans/{plan_id}/scenarios", { params, body: { name } }),
    );
    void queries.invalidateQueries({ queryKey: ["plants"], refetchType: "none" });
    await navigate(planAddress(copy.plant.id, copy.plan.id));
  }
  return (
    <FormDialog title="Copy as a scenario" action="Copy" submit={submit} onClose={onClose}>
      <Text size="sm">
        The copy has its own units, tanks, recipes and orders, so nothing that you change in it touches this plant.
        {isChanged && " Your unsaved changes are not copied."}
      </Text>
      <TextInput
        label="Name"
        placeholder="One more tank"
        required
        data-autofocus
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
    </FormDialog>
  );
}
