import { Alert, Button, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { CircleAlert, RotateCw } from "lucide-react";
import { useNavigate } from "react-router";
import { ForPlanners } from "../access/roles";
import { answer, api } from "../api/client";
import { isLive } from "../api/queries";
import type { Job } from "../api/types";
import { Failure } from "../components/Failure";

/** Says that a job was cut off and is being tried again, or why it failed. */
export function JobTroubles({ job }: { job: Job }) {
  if (job.error) return <Failed job={job} />;
  const attempt = job.attempt + Number(job.state === "queued");
  if (!isLive(job) || attempt < 2) return null;
  return (
    <Alert color="orange" title="This job was cut off, and is being tried again" icon={<RotateCw size={18} />}>
      Its worker {job.lost_attempts ? "stopped answering" : "was shut down"}. Attempt {attempt}{" "}
      {job.state === "queued" ? "waits for a free worker" : "is running"}, and has the whole time limit. It goes on from
      the best schedule so far.
    </Alert>
  );
}

function Failed({ job }: { job: Job }) {
  const navigate = useNavigate();
  const retry = useMutation({
    mutationFn: () => answer(api.POST("/api/v1/jobs/{job_id}/retry", { params: { path: { job_id: job.id } } })),
    onSuccess: ({ id }) => navigate(`/jobs/${id}`),
  });
  return (
    <>
      <Alert color="red" title="The job failed" icon={<CircleAlert size={18} />}>
        <Text size="sm">{job.error}</Text>
        <ForPlanners>
          <Button mt="sm" size="xs" variant="default" loading={retry.isPending} onClick={() => retry.mutate()}>
            Retry
          </Button>
        </ForPlanners>
      </Alert>
      {retry.error && <Failure title="The job was not retried" error={retry.error} />}
    </>
  );
}
