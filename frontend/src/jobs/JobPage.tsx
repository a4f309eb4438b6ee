import { Alert, Button, Stack } from "@mantine/core";
import { useMutation, useQuery } from "@tanstack/react-query";
import { Pencil, Square, WifiOff } from "lucide-react";
import { Link, useParams } from "react-router";
import { answer, api } from "../api/client";
import { isLive, jobProblemQuery, jobQuery, resultQuery } from "../api/queries";
import type { Job, Problem } from "../api/types";
import { Failure } from "../components/Failure";
import { Loaded } from "../components/Loaded";
import { PageHeader } from "../components/PageHeader";
import { ExportMenu } from "../exports/ExportMenu";
import { when } from "../format/text";
import { factsOf } from "../plans/facts";
import { planAddress } from "../plants/useImport";
import { OutcomeBadge } from "./OutcomeBadge";
import { goalOf } from "./outcome";
import { ProgressPanel } from "./ProgressPanel";
import { ResultView } from "./ResultView";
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
  const stop = useMutation({
    mutationFn: () => answer(api.POST("/api/v1/jobs/{job_id}/stop", { params: { path: { job_id: job.id } } })),
  });
  return (
    <Stack gap="sm">
      <PageHeader
        title={job.name || "Untitled"}
        parent={{ to: "/jobs", label: "Results" }}
        badge={<OutcomeBadge job={standing} size="lg" />}
        facts={`${factsOf(problem)} · ${when(job.created_at)}`}
      >
        {job.plant_id && job.plan_id && (
          <Button
            component={Link}
            to={planAddress(job.plant_id, job.plan_id)}
            variant="default"
            leftSection={<Pencil size={15} />}
          >
            Change the plan
          </Button>
        )}
        {isLive(standing) ? (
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
      </PageHeader>
      {!connected && isLive(standing) && (
        <Alert color="orange" icon={<WifiOff size={18} />}>
          The connection to the server is lost. The job is safe, and this page will catch up when it is back.
        </Alert>
      )}
      {stop.error && <Failure title="The job was not stopped" error={stop.error} />}
      {job.error && <Failure title="The job failed" error={new Error(job.error)} />}
      <ProgressPanel job={job} standing={standing} events={events} goal={goalOf(problem)} />
      <Loaded query={result} what="The result" height={400}>
        {(result) => <ResultView job={job} problem={problem} result={result} />}
      </Loaded>
    </Stack>
  );
}
