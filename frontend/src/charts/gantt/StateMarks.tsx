import { memo } from "react";
import type { Gantt } from "../../api/types";
import { INK } from "../colours";
import { Key } from "../Legend";
import { inView, joined, type Scale, xOf, yOf } from "./Overlay";
import { isCrowded } from "./visible";

// In pixels. A tick would hide a narrower bar.
const NARROWEST = 8;
const DONE = "#05603f";

/** At the top left of a bar: a tick if its operation is done, and an arrowhead if it is running. */
export const StateMarks = memo(({ scale, gantt }: { scale: Scale; gantt: Gantt }) => {
  const rows = new Map(gantt.rows.map(({ name }, row) => [name, row]));
  const begun = gantt.operations.filter(
    ({ state, start, release }) =>
      state &&
      inView(scale, start, release) &&
      (state === "running" || xOf(scale, release) - xOf(scale, start) >= NARROWEST),
  );
  const corners = (isCrowded(gantt.bars, scale.range) ? [] : begun).map(({ state, start, unit }) => ({
    state,
    at: `M${Math.max(scale.left, xOf(scale, start))} ${yOf(scale, (rows.get(unit) ?? 0) - 0.43)}`,
  }));
  const path = (wanted: string, shape: string) =>
    joined(corners.flatMap(({ state, at }) => (state === wanted ? [at + shape] : [])));
  return (
    <>
      <path data-mark="done" d={path("done", "m-3 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0")} fill={DONE} stroke="white" />
      <path d={path("done", "m-1 0l2 2l3-4")} fill="none" stroke="white" strokeWidth={1.3} />
      <path data-mark="running" d={path("running", "m0-6l11 6l-11 6z")} fill={INK} stroke="white" />
    </>
  );
});

export function StateKeys({ gantt: { operations } }: { gantt: Gantt }) {
  return (
    <>
      {operations.some(({ state }) => state === "done") && <Key mark="done">Done</Key>}
      {operations.some(({ state }) => state === "running") && <Key mark="running">Running</Key>}
    </>
  );
}
