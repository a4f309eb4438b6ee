import { useQuery } from "@tanstack/react-query";
import { ganttQuery } from "../../api/queries";
import type { Gantt, RecipeProblem, Result } from "../../api/types";
import { useTimeWindow } from "../../charts/gantt/useTimeWindow";
import { useSelection } from "../../charts/selection";
import { Loaded } from "../../components/Loaded";
import { RecipeGraph } from "../../plans/RecipeGraph";
import { DetailTabs } from "../DetailTabs";
import { GanttSection } from "../GanttSection";
import { UnitUse } from "../UnitUse";
import { OrderLateness } from "./OrderLateness";
import { ScheduleGraph } from "./ScheduleGraph";

interface Props {
  jobId: string;
  problem: RecipeProblem;
  result: Result;
}

export function RecipeResult(props: Props) {
  return (
    <Loaded query={useQuery(ganttQuery(props.jobId))} what="The Gantt chart" height={480}>
      {(gantt) => <Charts gantt={gantt} {...props} />}
    </Loaded>
  );
}

function Charts({ jobId, problem, result: { report }, gantt }: Props & { gantt: Gantt }) {
  const selecting = useSelection();
  const view = useTimeWindow(gantt.end);
  return (
    <>
      <GanttSection gantt={gantt} view={view} {...selecting} />
      <DetailTabs
        details={[
          {
            key: "graph",
            title: "Schedule graph",
            content: <ScheduleGraph jobId={jobId} gantt={gantt} {...selecting} />,
          },
          { key: "recipes", title: "Recipe graph", content: <RecipeGraph problem={problem} {...selecting} /> },
          {
            key: "units",
            title: "Units",
            content: report && (
              <UnitUse units={report.units} bottleneck={report.bottleneck} timeUnit={gantt.time_unit} />
            ),
          },
          {
            key: "orders",
            title: "Orders",
            content: report && <OrderLateness orders={report.orders} products={gantt.products} clock={gantt} />,
          },
        ]}
      />
    </>
  );
}
