import { Alert, List, Paper } from "@mantine/core";
import { ChartGantt, CircleAlert, TriangleAlert } from "lucide-react";
import { memo } from "react";
import { isLive } from "../api/queries";
import type { Job, Problem, Result } from "../api/types";
import { Empty } from "../components/Empty";
import { plainMessage } from "../components/plain";
import { sentence } from "../format/text";
import { MixResult } from "./mix/MixResult";
import { RecipeResult } from "./recipes/RecipeResult";

interface Props {
  job: Job;
  problem: Problem;
  result: Result;
}

/** Memoised, as the page around it redraws with every event. */
export const ResultView = memo(({ job, problem, result }: Props) => (
  <>
    {result.warnings?.map((warning) => (
      <Alert key={warning} color="orange" icon={<TriangleAlert size={18} />}>
        {sentence(plainMessage(warning))}
      </Alert>
    ))}
    <Outcome job={job} problem={problem} result={result} />
  </>
));

function Outcome({ job, problem, result }: Props) {
  if (result.status === "infeasible") return <Conflict causes={result.conflict ?? []} />;
  if (result.status === "unknown") {
    return (
      <Paper>
        <Empty icon={ChartGantt} title={isLive(job) ? "No schedule yet" : "No schedule"}>
          {isLive(job)
            ? "The Gantt chart appears with the first schedule, and follows each better one."
            : "The job ended before it found one."}
        </Empty>
      </Paper>
    );
  }
  if (problem.kind !== "mix") {
    return result.report && <RecipeResult job={job} problem={problem} result={result} report={result.report} />;
  }
  return result.mix_report && <MixResult jobId={job.id} problem={problem} report={result.mix_report} />;
}

function Conflict({ causes }: { causes: NonNullable<Result["conflict"]> }) {
  const title = causes.length > 1 ? "These demands cannot all be met" : "This plan cannot be carried out";
  return (
    <Alert color="red" icon={<CircleAlert size={18} />} title={title}>
      <List size="sm" spacing={4} mb="xs" listStyleType="disc">
        {causes.map(({ message, pointer }) => (
          <List.Item key={`${pointer} ${message}`}>{sentence(plainMessage(message))}</List.Item>
        ))}
      </List>
      {causes.length > 1 ? "Ease or drop one of them, and solve again." : "Ease the plan, and solve again."}
    </Alert>
  );
}
