import { Grid, Group, Paper, Select, Skeleton, Stack, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { ClipboardList } from "lucide-react";
import { Navigate, useLocation, useNavigate, useParams } from "react-router";
import { planQuery, plantQuery } from "../api/queries";
import type { Problem, StoredPlan, StoredPlant } from "../api/types";
import { Scenarios } from "../compare/Scenarios";
import { DetailTabs } from "../components/DetailTabs";
import { Empty } from "../components/Empty";
import { Loaded } from "../components/Loaded";
import { PageHeader } from "../components/PageHeader";
import { Section } from "../components/Section";
import { sheetsQuery } from "../editor/draft/requests";
import { SaveBar } from "../editor/SaveBar";
import { Setting } from "../editor/Setting";
import type { StoredSheets } from "../editor/sheets";
import { JobList } from "../jobs/JobList";
import { planAddress } from "../plants/useImport";
import { CurrentSchedule } from "../publications/PublishedNotice";
import { factsOf, timeUnit } from "./facts";
import { FlowSheet, flowsHint } from "./mix/FlowSheet";
import { OrdersEditor } from "./OrdersEditor";
import { PlanActions } from "./PlanActions";
import { planTabs } from "./planTabs";
import { SolvePanel } from "./SolvePanel";
import { usePlanDraft } from "./usePlanDraft";

const PLANTS = { to: "/plants", label: "Plants" };

/** A plan of a plant: the one in the address, or else the newest. */
export function PlanPage() {
  const { plantId = "", planId } = useParams();
  const { search } = useLocation();
  const query = useQuery(plantQuery(plantId));
  return (
    <Loaded query={query} what="The plant" height={400}>
      {({ plant, plans }) => {
        if (planId) return <PlanLoader key={planId} plant={plant} plans={plans} planId={planId} />;
        const newest = plans.at(-1);
        if (newest && query.isFetching) return <Skeleton height={400} aria-busy />;
        // With its own address, it stays open whatever is made or published meanwhile.
        if (newest) return <Navigate to={planAddress(plant.id, newest.id) + search} replace />;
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
  const sheets = useQuery(sheetsQuery({ plantId: ofPlant.plant.id, planId }));
  return (
    <Loaded query={useQuery(planQuery(ofPlant.plant.id, planId))} what="The plan" height={400}>
      {({ plan, problem }) => (
        <Loaded query={sheets} what="The plan" height={400}>
          {(stored) => <PlanView {...ofPlant} plan={plan} saved={problem} stored={stored} />}
        </Loaded>
      )}
    </Loaded>
  );
}

function PlanView({
  plant,
  plans,
  plan,
  saved,
  stored,
}: OfPlant & { plan: StoredPlan; saved: Problem; stored: StoredSheets }) {
  const navigate = useNavigate();
  const draft = usePlanDraft(plant, plan, stored, saved);
  const { problem } = draft;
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
                  <Group gap="xs" align="start">
                    <Text size="sm" mt={5}>
                      Horizon ({timeUnit(problem)})
                    </Text>
                    <Setting
                      draft={draft}
                      name="horizon"
                      size="xs"
                      w={110}
                      aria-label="Horizon"
                      label={null}
                      description={null}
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
      <SaveBar draft={draft} />
    </Stack>
  );
}
