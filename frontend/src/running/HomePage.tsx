import { Alert, Anchor, Paper, Stack, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { CalendarClock, RefreshCw } from "lucide-react";
import { Link, useParams } from "react-router";
import { ForPlanners } from "../access/roles";
import { jobQuery, plantQuery } from "../api/queries";
import type { Publication } from "../api/types";
import { DetailTabs } from "../components/DetailTabs";
import { Empty } from "../components/Empty";
import { Loaded } from "../components/Loaded";
import { ExportMenu } from "../exports/ExportMenu";
import { Notes } from "../jobs/Notes";
import { PlanPage } from "../plans/PlanPage";
import { byWhom, currentQuery } from "../publications/current";
import { CurrentChart } from "./CurrentChart";
import { operationsQuery, type PlantState, stateQuery, useAsOf } from "./data";
import { Late } from "./Late";
import { LogTable } from "./LogTable";
import { OperationTable } from "./OperationTable";
import { OrderTable } from "./OrderTable";
import { PlantHeader } from "./PlantHeader";
import { RescheduleButton } from "./RescheduleButton";
import { Stale } from "./Stale";
import { VesselTable } from "./VesselTable";

const REFRESH_MS = 15_000;

/** A plant's own address: its current schedule, or its plan while it has none. */
export function PlantHome() {
  const { plantId = "" } = useParams();
  const plans = useQuery(plantQuery(plantId)).data?.plans;
  const hasOrders = plans?.some(({ document }) => document.kind !== "mix") ?? true;
  return (
    <Loaded query={useQuery(currentQuery(plantId))} what="The plant" height={400}>
      {(current) => (current?.kind === "recipes" && hasOrders ? <HomePage /> : <PlanPage />)}
    </Loaded>
  );
}

/** The plant as it is now, against its current schedule. */
export function HomePage() {
  const { plantId = "" } = useParams();
  const [now] = useAsOf();
  const state = useQuery(stateQuery(plantId, now));
  return (
    <Loaded query={state} what="The plant's state" height={400}>
      {(known) => <Home key={plantId} plantId={plantId} state={known} error={state.error} />}
    </Loaded>
  );
}

function Home({ plantId, state, error }: { plantId: string; state: PlantState; error: Error | null }) {
  const [now] = useAsOf();
  const operations = useQuery(operationsQuery(plantId, { now })).data ?? [];
  const latest = useQuery({ ...currentQuery(plantId), refetchInterval: REFRESH_MS }).data;
  const current = latest?.kind === "recipes" ? latest : null;
  const shared = { plantId, state };
  return (
    <Stack gap="sm">
      <PlantHeader plantId={plantId} page="now" clock={state}>
        {current && <ExportMenu key={current.id} job={{ ...current, id: current.job_id }} />}
        <ForPlanners>
          <RescheduleButton {...shared} operations={operations} />
        </ForPlanners>
      </PlantHeader>
      <Stale error={error} />
      {current && <Provenance current={current} />}
      {state.news.length > 0 && (
        <Alert color="brand" icon={<RefreshCw size={18} />} py="xs" role="status">
          <b>Since this schedule was made: </b>
          {state.news.join(" ")}
        </Alert>
      )}
      {current && <Late state={state} operations={operations} />}
      <Notes title="What has to be assumed now" notes={state.notes} />
      {current ? (
        <CurrentChart key={current.id} jobId={current.job_id} state={state} operations={operations} />
      ) : (
        latest !== undefined && (
          <Paper>
            <Empty icon={CalendarClock} title="Nothing is published yet">
              State below what each vessel holds or last held. Then solve the plan, and publish the result.
            </Empty>
          </Paper>
        )
      )}
      {current && <NotesOfTheSchedule jobId={current.job_id} known={state.notes} />}
      <DetailTabs
        details={[
          { key: "operations", title: "Operations", content: current && <OperationTable {...shared} /> },
          { key: "vessels", title: "Vessels", content: <VesselTable {...shared} /> },
          { key: "orders", title: "Orders", content: <OrderTable {...shared} /> },
          { key: "log", title: "Log", content: <LogTable {...shared} /> },
        ]}
      />
    </Stack>
  );
}

function Provenance({ current }: { current: Publication }) {
  return (
    <Text size="sm" style={{ overflowWrap: "anywhere" }}>
      <Anchor component={Link} to={`/jobs/${current.job_id}`} inherit fw={600} underline="always">
        The current schedule
      </Anchor>{" "}
      is number {current.number}, published {byWhom(current)}. {current.comment && `“${current.comment}” `}
      {current.number > 1 && (
        <Anchor component={Link} to={`/published?plant=${current.plant_id}`} inherit underline="always">
          Earlier ones
        </Anchor>
      )}
    </Text>
  );
}

function NotesOfTheSchedule({ jobId, known }: { jobId: string; known: string[] }) {
  const notes = useQuery(jobQuery(jobId)).data?.notes ?? [];
  return <Notes title="What this schedule assumed" notes={notes.filter((note) => !known.includes(note))} />;
}
