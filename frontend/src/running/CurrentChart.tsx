import { Alert } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useEffect, useMemo } from "react";
import type { Gantt, RecipeProblem, Result } from "../api/types";
import { fixedIn } from "../charts/gantt/FixedMarks";
import { useTimeWindow } from "../charts/gantt/useTimeWindow";
import { useSelection } from "../charts/selection";
import { type Clock, instantAt, unitLength } from "../charts/time";
import { Loaded } from "../components/Loaded";
import { Breaches } from "../jobs/recipes/Breaches";
import { promisedOrders } from "../jobs/recipes/promises";
import { ScheduleSection } from "../jobs/recipes/ScheduleSection";
import { useLeading } from "../jobs/recipes/useLeading";
import { solvedQuery } from "../jobs/solved";
import type { Dispatched, PlantState } from "./data";
import { nameOf } from "./operations";

const DAY_MS = 86_400_000;
const FIRST_VIEW_DAYS = 4;
const PHONE_PIXELS = 600;

interface Props {
  state: PlantState;
  operations: Dispatched[];
}

/** The published schedule with its breaches, and under each bar what really happened. */
export function CurrentChart({ jobId, ...rest }: Props & { jobId: string }) {
  return (
    <Loaded query={useQuery(solvedQuery(jobId))} what="The schedule" height={400}>
      {({ problem, result, gantt }) =>
        gantt && problem.kind !== "mix" ? (
          <Chart problem={problem} result={result} gantt={gantt} {...rest} />
        ) : (
          <Alert color="gray">This schedule is drawn a stretch at a time. Open the current schedule to see it.</Alert>
        )
      }
    </Loaded>
  );
}

/** The plan's start or time unit may have changed since the schedule was published. */
function restated(time: number, from: Clock, to: Clock): number {
  if (from.origin && to.origin) return (instantAt(from, time) - Date.parse(to.origin)) / unitLength(to);
  return (time * unitLength(from)) / unitLength(to);
}

/** The chart's own marks are those of the moment at which it was made. */
function withStates(gantt: Gantt, operations: Dispatched[]): Gantt {
  const states = new Map(operations.map((operation) => [nameOf(operation), operation.state]));
  const marked = gantt.operations.map((operation) => {
    const state = states.get(`${operation.name} ${operation.task}`) ?? operation.state;
    return { ...operation, state: state === "running" || state === "done" ? state : null };
  });
  return { ...gantt, operations: marked };
}

function Chart({
  problem,
  result,
  gantt,
  state,
  operations,
}: Props & { problem: RecipeProblem; result: Result; gantt: Gantt }) {
  const selecting = useSelection();
  const present = restated(state.now, state, gantt);
  const beside = useMemo(() => {
    const times = operations.flatMap((operation) => {
      if (!operation.actual) return [];
      const end =
        operation.actual.end ?? (operation.state === "running" ? Math.max(state.now, operation.start) : operation.end);
      const span = { start: restated(operation.start, state, gantt), end: restated(end, state, gantt) };
      return [{ unit: operation.unit, name: nameOf(operation), ...span }];
    });
    return times.length ? { label: "Actual", times } : undefined;
  }, [operations, state, gantt]);
  const times = beside?.times ?? [];
  const view = useTimeWindow({
    start: times.reduce((first, { start }) => Math.min(first, start), gantt.start ?? 0),
    end: times.reduce((last, { end }) => Math.max(last, end), gantt.end),
  });
  // It opens on the days around now, once: after that, the view is the planner's.
  // biome-ignore lint/correctness/useExhaustiveDependencies: see above
  useEffect(() => {
    const span = ((innerWidth < PHONE_PIXELS ? 1 : FIRST_VIEW_DAYS) * DAY_MS) / unitLength(gantt);
    if (gantt.origin) view.show([present - span / 4, present + (3 * span) / 4]);
  }, []);
  const marked = useMemo(() => withStates(gantt, operations), [gantt, operations]);
  const orders = useMemo(() => (result.report ? promisedOrders(result.report, gantt) : []), [result, gantt]);
  const fixed = fixedIn(problem, gantt);
  const { chart, toOperation } = useLeading(gantt, view, selecting);
  return (
    <>
      <Breaches breaches={result.breaches ?? []} onShow={toOperation} />
      <div ref={chart} style={{ scrollMarginTop: 64 }}>
        <ScheduleSection
          {...{ view, orders, beside, fixed }}
          gantt={marked}
          {...selecting}
          present={present > fixed.now ? present : undefined}
          breaches={result.breaches ?? undefined}
        />
      </div>
    </>
  );
}
