import { Anchor, Container } from "@mantine/core";
import { Compass } from "lucide-react";
import { createBrowserRouter, Link, Navigate, useRouteError } from "react-router";
import { SetupPage } from "../access/SetupPage";
import { ComparePage } from "../compare/ComparePage";
import { Empty } from "../components/Empty";
import { Failure } from "../components/Failure";
import { PlantPage } from "../editor/PlantPage";
import { PlantHistoryPage } from "../history/PlantHistoryPage";
import { ImportPage } from "../imports/ImportPage";
import { JobPage } from "../jobs/JobPage";
import { JobsPage } from "../jobs/JobsPage";
import { PlanPage } from "../plans/PlanPage";
import { ExamplesPage } from "../plants/ExamplesPage";
import { PlantsPage } from "../plants/PlantsPage";
import { PublicationsPage } from "../publications/PublicationsPage";
import { FloorPage } from "../running/FloorPage";
import { HomePage, PlantHome } from "../running/HomePage";
import { ReportPage } from "../running/ReportPage";
import { WorkbenchPage } from "../workbench/WorkbenchPage";
import { Shell } from "./Shell";

function NotFound() {
  return (
    <Empty icon={Compass} title="There is no page at this address">
      <Anchor component={Link} to="/plants" inherit>
        Go to the plants
      </Anchor>
    </Empty>
  );
}

function Crash() {
  const error = useRouteError();
  return (
    <Container py="xl">
      <Failure
        title="This page could not be shown"
        error={error instanceof Error ? error : new Error(String(error))}
        onRetry={() => location.reload()}
      />
    </Container>
  );
}

export const router = createBrowserRouter([
  { path: "/setup", Component: SetupPage, ErrorBoundary: Crash },
  {
    Component: Shell,
    ErrorBoundary: Crash,
    children: [
      { index: true, element: <Navigate to="/plants" replace /> },
      { path: "plants", Component: PlantsPage },
      { path: "plants/:plantId", Component: PlantHome },
      { path: "plants/:plantId/now", Component: HomePage },
      { path: "plants/:plantId/floor", Component: FloorPage },
      { path: "plants/:plantId/report", Component: ReportPage },
      { path: "plants/:plantId/plans/:planId", Component: PlanPage },
      { path: "plants/:plantId/edit", Component: PlantPage },
      { path: "plants/:plantId/history", Component: PlantHistoryPage },
      { path: "import", Component: ImportPage },
      { path: "examples", Component: ExamplesPage },
      { path: "jobs", Component: JobsPage },
      { path: "jobs/:jobId", Component: JobPage },
      { path: "jobs/:jobId/workbench", Component: WorkbenchPage },
      { path: "compare", Component: ComparePage },
      { path: "published", Component: PublicationsPage },
      { path: "admin/:tab?", lazy: { Component: async () => (await import("../admin/AdminPage")).AdminPage } },
      { path: "*", Component: NotFound },
    ],
  },
]);
