import { Paper, Stack } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { ChartGantt } from "lucide-react";
import { useParams } from "react-router";
import { isLive } from "../api/queries";
import { fixedIn } from "../charts/gantt/FixedMarks";
import { Empty } from "../components/Empty";
import { Loaded } from "../components/Loaded";
import { PageHeader } from "../components/PageHeader";
import { type Solved, solvedQuery } from "../jobs/solved";
import { AsThePlantIs } from "./AsThePlantIs";
import { Workbench } from "./Workbench";

export function WorkbenchPage() {
  const { jobId = "" } = useParams();
  return (
    <Loaded query={useQuery(solvedQuery(jobId))} what="The schedule" height={500}>
      {(solved) => {
        const { job, problem, result, gantt } = solved;
        if (!isLive(job) && problem.kind !== "mix" && result.report && gantt?.operations.length) {
          const { report } = result;
          return (
            <AsThePlantIs key={job.id} job={job} fixed={fixedIn(problem, gantt)}>
              {(notice) => <Workbench {...{ job, problem, result, report, notice }} solved={gantt} />}
            </AsThePlantIs>
          );
        }
        return (
          <Stack>
            <PageHeader title="Workbench" parent={{ to: `/jobs/${job.id}`, label: job.name || "Untitled" }} />
            <Paper>
              <Empty icon={ChartGantt} title="There is no schedule to adjust">
                {whyNot(solved)}
              </Empty>
            </Paper>
          </Stack>
        );
      }}
    </Loaded>
  );
}

function whyNot({ job, problem, result }: Solved): string {
  if (problem.kind === "mix")
    return "The workbench is for recipes. For a product mix, change the plan and solve again.";
  if (isLive(job)) return "The search is still on. The workbench opens when it ends.";
  if (result.campaigns && !result.operations) return "This result is too large to list its operations.";
  return "The job ended without any operations.";
}
