import { Grid, Group, Paper, Select, Stack, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { ClipboardList } from "lucide-react";
import { useNavigate, useParams } from "react-router";
import { planQuery, plantQuery } from "../api/queries";
import type { Problem, StoredPlan, StoredPlant } from "../api/types";
import { Scenarios } from "../compare/Scenarios";
import { DetailTabs } from "../components/DetailTabs";
import { Empty } from "../components/Empty";
import { Loaded } from "../components/Loaded";
import { PageHeader } from "../components/PageHeader";
import { Section } from "../components/Section";
import { JobList } from "../jobs/JobList";
import { planAddress } from "../plants/useImport";
import { CurrentSchedule } from "../publications/PublishedNotice";
import { factsOf, timeUnit } from "./facts";
import { NumberField } from "./fields";
import { FlowSheet, flowsHint } from "./mix/FlowSheet";
import { OrdersEditor } from "./OrdersEditor";
import { PlanActions } from "./PlanActions";
import { planTabs } from "./planTabs";
import { SaveBar } from "./SaveBar";
import { SolvePanel } from "./SolvePanel";
import { useDraft } from "./useDraft";

const PLANTS = { to: "/plants", label: "Plants" };

/** A plan of a plant: the one in the address, or else the first. */
export function PlanPage() {
  const { plantId = "", planId } = useParams();
  return (
    <Loaded query={useQuery(plantQuery(plantId))} what="The plant" height={400}>
      {({ plant, plans }) => {
        const id = planId ?? plans[0]?.id;
        if (id) return <PlanLoader key={id} plant={plant} plans={plans} planId={id} />;
        return (
          <Stack>
            <PageHeader title={plant.document.name} parent={PLANTS}>
              <PlanActions plantId={plant.id} />
            </PageHeader>
            <Paper>
              <Empty icon={ClipboardList} title="This plant has no plan">
                A plan holds the orders to schedule. Make a new plan, or import a list of orders.
              </Empty>
            </Paper>
          </Stack>
        );
      }}
    </Loaded>
  );
}

interface OfPlant {
  plant: StoredPlant;
  plans: StoredPlan[];
}

function PlanLoader({ planId, ...ofPlant }: OfPlant & { planId: string }) {
  return (
    <Loaded query={useQuery(planQuery(ofPlant.plant.id, planId))} what="The plan" height={400}>
      {({ plan, problem }) => <PlanView {...ofPlant} plan={plan} saved={problem} />}
    </Loaded>
  );
}

function PlanView({ plant, plans, plan, saved }: OfPlant & { plan: StoredPlan; saved: Problem }) {
  const navigate = useNavigate();
  const draft = useDraft(plan, saved);
  const { problem, change, errorAt } = draft;
  return (
    <Stack>
      <PageHeader title={plant.document.name} parent={PLANTS} facts={factsOf(problem)}>
        {(plans.length > 1 || plan.document.name !== plant.document.name) && (
          <Select
            aria-label="Plan"
            allowDeselect={false}
            value={plan.id}
            data={plans.map(({ id, document }, at) => ({ value: id, label: document.name || `Plan ${at + 1}` }))}
            onChange={(id) => id && navigate(planAddress(plant.id, id))}
          />
        )}
        <PlanActions plantId={plant.id} plan={plan} />
      </PageHeader>
      <CurrentSchedule plantId={plant.id} />
      <Grid>
        <Grid.Col span={{ base: 12, md: 8.5, lg: 9 }}>
          <Stack>
            {problem.kind === "mix" ? (
              <Section
                title="Flow sheet"
                hint={flowsHint(problem)}
                actions={
                  <Group gap="xs">
                    <Text size="sm">Horizon ({timeUnit(problem)})</Text>
                    <NumberField
                      w={90}
                      label="Horizon"
                      value={problem.horizon}
                      error={errorAt("/horizon")}
                      onChange={(horizon) => change({ horizon: horizon ?? 0 })}
                    />
                  </Group>
                }
              >
                <FlowSheet problem={problem} />
              </Section>
            ) : (
              <OrdersEditor problem={problem} draft={draft} />
            )}
            <Section title="Past results">
              <JobList planId={plan.id} timeUnit={timeUnit(problem)} />
            </Section>
          </Stack>
        </Grid.Col>
        <Grid.Col span={{ base: 12, md: 3.5, lg: 3 }}>
          <Stack>
            <SolvePanel planId={plan.id} draft={draft} />
            <Scenarios plant={plant} planId={plan.id} isChanged={draft.isChanged} />
          </Stack>
        </Grid.Col>
      </Grid>
      <DetailTabs details={planTabs(draft, saved)} />
      {draft.isChanged && <SaveBar draft={draft} />}
    </Stack>
  );
}
