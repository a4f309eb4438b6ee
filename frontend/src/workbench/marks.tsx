import type { Breakdown, Change, Gantt, Operation, Reason } from "../api/types";
import { BLUE, INK, LATE } from "../charts/colours";
import { keyOf } from "../charts/gantt/FixedMarks";
import { box, inView, joined, type Scale, xOf, yOf } from "../charts/gantt/Overlay";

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

/** Where the other operations would go if the move were made, each with a line from where it is. */
export function PreviewMarks({ scale, gantt, changes }: Props & { changes: Change[] }) {
  const seen = changes.flatMap(({ before, after }) =>
    before && after && (inView(scale, after.start, after.end) || inView(scale, before.start)) ? { before, after } : [],
  );
  const point = ({ unit, start }: Operation) => `${xOf(scale, start)} ${yOf(scale, rowOf(gantt, unit))}`;
  const boxes = seen.map(({ after }) => box(scale, rowOf(gantt, after.unit), after.start, after.end, 0.6));
  const lines = seen.map(({ before, after }) => `M${point(before)}L${point(after)}`);
  return (
    <g data-mark="preview" stroke={BLUE}>
      <path d={joined(boxes)} fill="white" fillOpacity={0.75} strokeWidth={1.5} strokeDasharray="4 2" />
      <path d={joined(lines)} fill="none" />
    </g>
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
