import type { Gantt, Result } from "../../api/types";
import { LATE } from "../colours";
import { keyOf } from "./FixedMarks";
import { box, inView, joined, type Scale, xOf, yOf } from "./Overlay";

export type Breach = NonNullable<Result["breaches"]>[number];

/** An outline round the time for which each limit is broken, on its vessel, with a triangle where that begins. */
export function BreachMarks({ scale, gantt, breaches }: { scale: Scale; gantt: Gantt; breaches: Breach[] }) {
  const rows = new Map(gantt.rows.map(({ name }, row) => [name, row]));
  const placed = breaches.flatMap((breach) => {
    const { vessel, end } = breach;
    // The time since a deadline belongs to other work too, so only the late operation is outlined.
    const late = breach.rule === "deadline" && gantt.operations.find((each) => keyOf(each) === keyOf(breach));
    const start = late ? Math.max(breach.start, late.start) : breach.start;
    const row = rows.get(vessel);
    return row !== undefined && inView(scale, start, end) ? [{ row, start, end }] : [];
  });
  const outlines = placed.map(({ row, start, end }) => box(scale, row, start, end, 0.92));
  const triangles = placed.map(
    ({ row, start }) => `M${Math.max(scale.left, xOf(scale, start))} ${yOf(scale, row - 0.46) - 6}l7 12h-14z`,
  );
  return (
    <>
      <path data-mark="breach" d={joined(outlines)} fill="none" stroke={LATE} strokeWidth={2} strokeDasharray="5 2" />
      <path d={joined(triangles)} fill={LATE} stroke="white" />
    </>
  );
}
