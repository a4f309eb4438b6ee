import { Button } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { GitCompareArrows, Move } from "lucide-react";
import { Link } from "react-router";
import { ForPlanners } from "../access/roles";
import { jobQuery } from "../api/queries";
import type { Job, Result } from "../api/types";
import { compareAddress } from "../compare/names";
import { PublishButton } from "../publications/PublishButton";

/** What can be done with the schedule of a job that has ended. */
export function ScheduleActions({ job, result }: { job: Job; result?: Result }) {
  const { id, plant_id, parent_id } = job;
  // A retry's parent is the job that failed, which has nothing to compare with or to work on.
  const parent = useQuery({ ...jobQuery(parent_id ?? ""), enabled: Boolean(parent_id) }).data;
  const earlier = parent?.objective == null ? undefined : parent;
  const baseline = job.baseline_id ?? earlier?.id;
  if (job.objective == null) {
    return (
      earlier?.kind === "recipes" && (
        <Button component={Link} to={`/jobs/${earlier.id}/workbench`} leftSection={<Move size={15} />}>
          Back to the workbench
        </Button>
      )
    );
  }
  return (
    <>
      <Button
        component={Link}
        to={baseline ? compareAddress(baseline, id) : compareAddress(id)}
        variant="default"
        leftSection={<GitCompareArrows size={15} />}
      >
        Compare
      </Button>
      {job.kind === "recipes" && Boolean(result?.operations?.length) && (
        <Button component={Link} to={`/jobs/${id}/workbench`} variant="default" leftSection={<Move size={15} />}>
          Workbench
        </Button>
      )}
      {plant_id && (
        <ForPlanners>
          <PublishButton jobId={id} plantId={plant_id} />
        </ForPlanners>
      )}
    </>
  );
}
