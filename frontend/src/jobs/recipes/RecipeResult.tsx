import { useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { changesQuery, ganttQuery } from "../../api/queries";
import type { Gantt, Job, RecipeProblem, Report, Result } from "../../api/types";
import { fixedIn } from "../../charts/gantt/FixedMarks";
import { ZoomControls } from "../../charts/gantt/TimeControls";
import { usePresent } from "../../charts/gantt/usePresent";
import { useTimeWindow } from "../../charts/gantt/useTimeWindow";
import { useSelection } from "../../charts/selection";
import { surroundings } from "../../charts/time";
import { type Detail, DetailTabs } from "../../components/DetailTabs";
import { Loaded } from "../../components/Loaded";
import { shown } from "../../format/text";
import { batchTotal, timeUnit } from "../../plans/facts";
import { RecipeGraph } from "../../plans/RecipeGraph";
import { Notes } from "../Notes";
import { UnitUse } from "../UnitUse";
import { Breaches } from "./Breaches";
import { ChangeList, changeSummary } from "./ChangeList";
import { LineSummary } from "./LineSummary";
import { OrderLateness } from "./OrderLateness";
import { PlanHeadline } from "./PlanHeadline";
import { isDated, promisedOrders } from "./promises";
import { ScheduleGraph } from "./ScheduleGraph";
import { ScheduleSection } from "./ScheduleSection";
import { useLeading } from "./useLeading";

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
  const start = whole.data?.start ?? 0;
  const spanOf = (operations: number) => (end - start) * Math.min(1, operations / size);
  const view = useTimeWindow({ start, end }, spanOf(WIDEST_VIEW), spanOf(FIRST_VIEW));
  const stretch = useQuery({ ...ganttQuery(jobId, surroundings(view.range)), enabled: windowed });
  const query = windowed ? stretch : whole;
  const gantt = query.data;
  const allChanges = useQuery({
    ...changesQuery(jobId, job.parent_id ?? ""),
    enabled: Boolean(job.parent_id) && !windowed,
  }).data;
  const now = gantt?.now ?? 0;
  // Finished work leaves the schedule, and that is no change to it.
  const changes = useMemo(
    () => allChanges?.filter(({ before, after }) => after || !before || before.release > now),
    [allChanges, now],
  );
  const hint = query.isPlaceholderData ? "Loading…" : `${shown(size)} operations, loaded a window at a time`;
  const orders = useMemo(() => (gantt ? promisedOrders(report, gantt) : report.orders), [report, gantt]);
  const present = usePresent(gantt, now);
  const { chart, toTime, toOperation, toOrder } = useLeading(gantt, view, selecting);
  const dated = isDated(problem);

  function details(gantt: Gantt): Detail[] {
    const moved = {
      key: "changes",
      title: "What moved",
      content: changes && <ChangeList changes={changes} clock={gantt} onSelect={toOperation} />,
    };
    const structure = [
      {
        key: "line",
        title: "Sequence",
        content: result.line && (
          <LineSummary {...{ jobId, problem, result, gantt }} line={result.line} onTime={toTime} />
        ),
      },
      {
        key: "graph",
        title: "Schedule graph",
        content: !windowed && <ScheduleGraph jobId={jobId} gantt={gantt} {...selecting} />,
      },
      { key: "recipes", title: "Recipe graph", content: <RecipeGraph problem={problem} {...selecting} /> },
    ];
    const figures = [
      {
        key: "orders",
        title: "Orders",
        content: orders.length > 0 && <OrderLateness orders={orders} gantt={gantt} onOrder={toOrder} />,
      },
      {
        key: "units",
        title: "Units",
        content: <UnitUse units={report.units} bottleneck={report.bottleneck} timeUnit={timeUnit(problem)} />,
      },
    ];
    return dated ? [moved, ...figures, ...structure] : [moved, ...structure, ...figures];
  }

  return (
    <>
      {gantt && dated && <PlanHeadline report={report} gantt={gantt} onOrder={toOrder} />}
      <Breaches breaches={result.breaches ?? []} onShow={toOperation} />
      <Notes notes={job.notes} />
      {query.error && !gantt && windowed && <ZoomControls view={view} />}
      <div ref={chart} style={{ scrollMarginTop: 64 }}>
        <Loaded query={query} what="The Gantt chart" height={480}>
          {(gantt) => (
            <ScheduleSection
              {...{ gantt, view, changes, orders, present }}
              {...selecting}
              breaches={result.breaches ?? undefined}
              fixed={fixedIn(problem, gantt)}
              hint={windowed ? hint : changes && changeSummary(changes).slice(0, -1)}
            />
          )}
        </Loaded>
      </div>
      {gantt && <DetailTabs details={details(gantt)} />}
    </>
  );
}
