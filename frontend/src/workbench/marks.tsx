import type { Breakdown, Gantt, Reason } from "../api/types";
import { INK, LATE } from "../charts/colours";
import { keyOf } from "../charts/gantt/FixedMarks";
import { box, inView, joined, type Scale } from "../charts/gantt/Overlay";

interface Props {
  scale: Scale;
  gantt: Gantt;
}

const rowOf = (gantt: Gantt, unit: string) => gantt.rows.findIndex(({ name }) => name === unit);

/** Breakdowns that the schedule does not yet allow for. */
export function BreakdownMarks({ scale, gantt, breakdowns }: Props & { breakdowns: Breakdown[] }) {
  const path = joined(breakdowns.map(({ unit, start, end }) => box(scale, rowOf(gantt, unit), start, end, 1)));
  return (
    <>
      <pattern id="breakdown" width={7} height={7} patternUnits="userSpaceOnUse" patternTransform="rotate(-45)">
        <rect width={7} height={7} fill="white" opacity={0.45} />
        <rect width={2.5} height={7} fill={LATE} />
      </pattern>
      <path data-mark="breakdown" d={path} fill="url(#breakdown)" stroke={LATE} strokeWidth={1.5} />
    </>
  );
}

/** An outline round each operation in the chain that holds the selected one back. */
export function ChainMarks({ scale, gantt, reasons }: Props & { reasons: Reason[] }) {
  const keys = new Set(reasons.map(({ operation }) => keyOf(operation)));
  const outlines = gantt.operations
    .filter((each) => inView(scale, each.start, each.release) && keys.has(keyOf(each)))
    .map(({ unit, start, release }) => box(scale, rowOf(gantt, unit), start, release));
  return <path data-mark="chain" d={joined(outlines)} fill="none" stroke={INK} strokeWidth={1.25} />;
}
