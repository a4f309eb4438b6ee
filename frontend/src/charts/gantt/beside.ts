import type { Data } from "plotly.js";
import type { Gantt } from "../../api/types";
import { INK } from "../colours";
import { period, type Range } from "../time";
import type { Folding } from "./folding";
import { hoverBox } from "./wording";

/** A second set of times, such as the actual ones, drawn as thin bars at the foot of their rows. */
export interface Beside {
  /** What these times are, for the legend and the hovers. */
  label: string;
  times: { unit: string; start: number; end: number; name?: string }[];
}

export function besideTrace(gantt: Gantt, { label, times }: Beside, range: Range, { place }: Folding): Data {
  const rows = new Map(gantt.rows.map(({ name }, row) => [name, row]));
  const span = range[1] - range[0];
  const drawn = times.filter(
    ({ unit, start, end }) => rows.has(unit) && end >= range[0] - span && start <= range[1] + span,
  );
  // A time that has only just begun has no length yet, and must still be seen.
  const shortest = (place(range[1]) - place(range[0])) / 400;
  return {
    type: "bar",
    name: "beside",
    orientation: "h",
    width: 0.16,
    y: drawn.map(({ unit }) => (rows.get(unit) ?? 0) + 0.42),
    base: drawn.map(({ start }) => place(start)),
    x: drawn.map(({ start, end }) => Math.max(shortest, place(end) - place(start))),
    hovertext: drawn.map(({ unit, start, end, name }) =>
      hoverBox([...(name ? [name] : []), `${label} on ${unit}`, period(gantt, start, end)]),
    ),
    hoverinfo: "text",
    marker: { color: INK, line: { color: "#ffffff", width: 1 } },
  } as Data;
}
