import { Alert, Button, Stack, Text } from "@mantine/core";
import { useMutation, useQuery } from "@tanstack/react-query";
import { Pencil, Square, WifiOff } from "lucide-react";
import { Link, useParams } from "react-router";
import { useMayPlan } from "../access/roles";
import { answer, api } from "../api/client";
import { isLive, jobProblemQuery, jobQuery, resultQuery } from "../api/queries";
import type { Job, Problem } from "../api/types";
import { BaselineNotice } from "../compare/BaselineNotice";
import { Failure } from "../components/Failure";
import { Loaded } from "../components/Loaded";
import { PageHeader } from "../components/PageHeader";
import { ExportMenu } from "../exports/ExportMenu";
import { when } from "../format/text";
import { factsOf } from "../plans/facts";
import { planAddress } from "../plants/useImport";
import { PublishedNotice } from "../publications/PublishedNotice";
import { JobTroubles } from "./JobTroubles";
import { Notes } from "./Notes";
import { OutcomeBadge } from "./OutcomeBadge";
import { goalOf } from "./outcome";
import { ProgressPanel } from "./ProgressPanel";
import { ResultView } from "./ResultView";
import { isDated } from "./recipes/promises";
import { ScheduleActions } from "./ScheduleActions";
import { useJobEvents } from "./useJobEvents";

export function JobPage() {
  const { jobId = "" } = useParams();
  const job = useQuery(jobQuery(jobId));
  const problem = useQuery(jobProblemQuery(jobId));
  return (
    <Loaded query={job} what="The job" height={400}>
      {(job) => (
        <Loaded query={problem} what="The job's problem" height={400}>
          {(problem) => <JobView key={job.id} job={job} problem={problem} />}
        </Loaded>
      )}
    </Loaded>
  );
}

function JobView({ job, problem }: { job: Job; problem: Problem }) {
  const { events, connected } = useJobEvents(job);
  const result = useQuery(resultQuery(job.id));
  const standing = isLive(job) ? (events.at(-1) ?? job) : job;
  const mayPlan = useMayPlan();
  const stop = useMutation({
    mutationFn: () => answer(api.POST("/api/v1/jobs/{job_id}/stop", { params: { path: { job_id: job.id } } })),
  });
  const progress = <ProgressPanel job={job} standing={standing} events={events} goal={goalOf(problem)} />;
  // A planner reads a dated plan by its orders, so there the figures of the search come after the schedule.
  const leadsWithOrders = problem.kind !== "mix" && isDated(problem) && Boolean(result.data?.report);
  return (
    <Stack gap="sm">
      <PageHeader
        title={job.name || "Untitled"}
        parent={{ to: "/jobs", label: "Results" }}
        badge={<OutcomeBadge job={standing} size="lg" />}
        facts={[job.label, factsOf(problem), when(job.created_at)].filter(Boolean).join(" · ")}
      >
        {job.plant_id && job.plan_id && (
          <Button
            component={Link}
            to={planAddress(job.plant_id, job.plan_id)}
            variant="default"
            leftSection={mayPlan && <Pencil size={15} />}
          >
            {mayPlan ? "Change the plan" : "See the plan"}
          </Button>
        )}
        {isLive(standing) && mayPlan ? (
          <Button
            color="red.9"
            leftSection={<Square size={14} />}
            loading={stop.isPending || stop.isSuccess || job.stop_requested}
            onClick={() => stop.mutate()}
          >
            Stop
          </Button>
        ) : (
          <ExportMenu job={job} />
        )}
        {!isLive(job) && <ScheduleActions job={job} result={result.data} />}
      </PageHeader>
      <PublishedNotice jobId={job.id} />
      {!result.data?.report && <Notes notes={job.notes} />}
      {!connected && isLive(standing) && (
        <Alert color="orange" icon={<WifiOff size={18} />}>
          The connection to the server is lost. The job is safe, and this page will catch up when it is back.
        </Alert>
      )}
      {stop.error && <Failure title="The job was not stopped" error={stop.error} />}
      <JobTroubles job={job} />
      {job.baseline_id && standing.state === "queued" && <BaselineNotice baselineId={job.baseline_id} />}
      {!leadsWithOrders && !result.isPending && progress}
      {leadsWithOrders && isLive(standing) && (
        <Text size="sm" c="dimmed">
          This is the best schedule so far, and the search goes on. <b>Stop</b> keeps it.
        </Text>
      )}
      <Loaded query={result} what="The result" height={400}>
        {(result) => <ResultView job={job} problem={problem} result={result} />}
      </Loaded>
      {leadsWithOrders && progress}
    </Stack>
  );
}
