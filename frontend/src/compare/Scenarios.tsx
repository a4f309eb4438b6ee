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

/** The latest schedule that was solved against a baseline, or else the latest. */
async function latestSchedule(query: { plant_id?: string; plan_id?: string }): Promise<Job | undefined> {
  const { items } = await answer(api.GET("/api/v1/jobs", { params: { query: { ...query, limit: 20 } } }));
  const baselines = new Set(items.map(({ baseline_id }) => baseline_id));
  const solved = items.filter(({ id, objective }) => objective != null && !baselines.has(id));
  return solved.find(({ baseline_id }) => baseline_id) ?? solved[0];
}

/** A plan's scenarios, and the results to compare: first the baseline, and then each scenario's latest. */
const familyQuery = ({ id: plant_id, origin_plan_id }: StoredPlant, plan_id: string) =>
  queryOptions({
    queryKey: ["plants", plant_id, "family", plan_id],
    queryFn: async () => {
      const { items } = await answer(api.GET("/api/v1/plants", { params: { query: { origin_plant_id: plant_id } } }));
      const scenarios = items.filter((each) => each.origin_plan_id === plan_id);
      const members = [...(origin_plan_id ? [{ plan_id }] : []), ...scenarios.map(({ id }) => ({ plant_id: id }))];
      const latest = await Promise.all(members.slice(0, MOST_COMPARED - 1).map(latestSchedule));
      const tried = latest.flatMap((job) => job ?? []);
      const baseline = tried[0]?.baseline_id ?? (await latestSchedule({ plan_id: origin_plan_id ?? plan_id }))?.id;
      return { scenarios, jobs: [...(baseline ? [baseline] : []), ...tried.map(({ id }) => id)] };
    },
  });

export function Scenarios({ plant, planId, isChanged }: { plant: StoredPlant; planId: string; isChanged: boolean }) {
  const [isCopying, setCopying] = useState(false);
  const family = useQuery(familyQuery(plant, planId));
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
          <Stack gap={4} style={{ overflowWrap: "anywhere" }}>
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
        The copy has its own units, tanks, recipes and orders, so nothing that you change in it touches this plant. Its
        results are compared with these same orders, as they are now.
        {isChanged && " Your unsaved changes are not copied."}
      </Text>
      <TextInput
        label="Name"
        placeholder="One more tank"
        required
        maxLength={200}
        data-autofocus
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
    </FormDialog>
  );
}
