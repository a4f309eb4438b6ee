import type { Gantt } from "../api/types";
import { type Clock, unitLength } from "../charts/time";

/** The charts on one clock: the first one's time unit and zone, from the earliest start. Products keep one colour. */
export function onOneAxis(charts: Gantt[]): Gantt[] {
  const [first] = charts;
  if (!first) return [];
  const origins = charts.map(({ origin }) => Date.parse(origin ?? ""));
  const earliest = Math.min(...origins);
  // If any chart has no dates, all are counted from their own starts.
  const origin = Number.isNaN(earliest) ? null : new Date(earliest).toISOString();
  const clock: Clock = { time_unit: first.time_unit, time_zone: first.time_zone, origin };
  const products = [...new Set(charts.flatMap((chart) => chart.products))];
  return charts.map((chart, position) => {
    const lead = origin ? (origins[position] ?? earliest) - earliest : 0;
    const at = (time: number) => (lead + time * unitLength(chart)) / unitLength(clock);
    return {
      ...chart,
      ...clock,
      products,
      start: at(chart.start ?? 0),
      end: at(chart.end),
      bars: chart.bars.map((bar) => ({ ...bar, start: at(bar.start), end: at(bar.end) })),
      operations: chart.operations.map((each) => ({
        ...each,
        start: at(each.start),
        release: at(each.release),
        due: each.due == null ? null : at(each.due),
      })),
    };
  });
}
