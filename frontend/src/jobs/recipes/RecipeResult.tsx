import { useQuery } from "@tanstack/react-query";
import { changesQuery, ganttQuery } from "../../api/queries";
import type { Job, RecipeProblem, Report, Result } from "../../api/types";
import { fixedIn } from "../../charts/gantt/FixedMarks";
import { ZoomControls } from "../../charts/gantt/TimeControls";
import { useTimeWindow } from "../../charts/gantt/useTimeWindow";
import { useSelection } from "../../charts/selection";
import { surroundings } from "../../charts/time";
import { DetailTabs } from "../../components/DetailTabs";
import { Loaded } from "../../components/Loaded";
import { shown } from "../../format/text";
import { batchTotal, timeUnit } from "../../plans/facts";
import { RecipeGraph } from "../../plans/RecipeGraph";
import { UnitUse } from "../UnitUse";
import { ChangeList, changeSummary } from "./ChangeList";
import { LineSummary } from "./LineSummary";
import { OrderLateness } from "./OrderLateness";
import { ScheduleGraph } from "./ScheduleGraph";
import { ScheduleSection } from "./ScheduleSection";

// About how many operations a schedule that loads by window shows at first, and at most.
const FIRST_VIEW = 150;
const WIDEST_VIEW = 1200;

interface Props {
  job: Job;
  problem: RecipeProblem;
  result: Result;
  report: Report;
}

export function RecipeResult({ job, problem, result, report }: Props) {
  const jobId = job.id;
  const selecting = useSelection();
  const windowed = result.operations == null;
  const size = windowed ? batchTotal(problem) * (result.line?.units.length ?? 1) : 1;
  const whole = useQuery({ ...ganttQuery(jobId), enabled: !windowed });
  // While the job runs, the report may be of a newer schedule than the bars.
  const end = whole.data?.end ?? report.makespan;
  const spanOf = (operations: number) => end * Math.min(1, operations / size);
  const view = useTimeWindow(end, spanOf(WIDEST_VIEW), spanOf(FIRST_VIEW));
  const stretch = useQuery({ ...ganttQuery(jobId, surroundings(view.range)), enabled: windowed });
  const query = windowed ? stretch : whole;
  const gantt = query.data;
  const changes = useQuery({
    ...changesQuery(jobId, job.parent_id ?? ""),
    enabled: Boolean(job.parent_id) && !windowed,
  }).data;
  const hint = query.isPlaceholderData ? "Loading…" : `${shown(size)} operations, loaded a window at a time`;
  return (
    <>
      {query.error && !gantt && windowed && <ZoomControls view={view} />}
      <Loaded query={query} what="The Gantt chart" height={480}>
        {(gantt) => (
          <ScheduleSection
            {...{ gantt, view, changes }}
            {...selecting}
            orders={report.orders}
            fixed={fixedIn(problem, gantt)}
            hint={windowed ? hint : changes && changeSummary(changes).slice(0, -1)}
          />
        )}
      </Loaded>
      {gantt && (
        <DetailTabs
          details={[
            {
              key: "changes",
              title: "What moved",
              content: changes && <ChangeList changes={changes} clock={gantt} onSelect={selecting.onSelect} />,
            },
            {
              key: "line",
              title: "Sequence",
              content: result.line && <LineSummary problem={problem} result={result} line={result.line} />,
            },
            {
              key: "graph",
              title: "Schedule graph",
              content: !windowed && <ScheduleGraph jobId={jobId} gantt={gantt} {...selecting} />,
            },
            { key: "recipes", title: "Recipe graph", content: <RecipeGraph problem={problem} {...selecting} /> },
            {
              key: "units",
              title: "Units",
              content: <UnitUse units={report.units} bottleneck={report.bottleneck} timeUnit={timeUnit(problem)} />,
            },
            {
              key: "orders",
              title: "Orders",
              content: <OrderLateness orders={report.orders} products={gantt.products} clock={gantt} />,
            },
          ]}
        />
      )}
    </>
  );
}
