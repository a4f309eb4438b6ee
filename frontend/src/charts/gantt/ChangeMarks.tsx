import { memo } from "react";
import type { Change, Gantt } from "../../api/types";
import { INK } from "../colours";
import { Key } from "../Legend";
import { follows, type Selection } from "../selection";
import { box, inView, joined, type Scale, xOf, yOf } from "./Overlay";
import { isCrowded } from "./visible";

/** More outlines than this hide the schedule, so then only the selected batch has them. */
const MOST_OUTLINES = 12;

interface Props {
  scale: Scale;
  gantt: Gantt;
  changes: Change[];
  selection: Selection | null;
}

/** A ring on each operation that moved or is new, and an outline where it was. */
export const ChangeMarks = memo(({ scale, gantt, changes, selection }: Props) => {
  const rows = new Map(gantt.rows.map(({ name }, row) => [name, row]));
  const isMerged = isCrowded(gantt.bars, scale.range);
  const rings = changes.flatMap(({ after }) =>
    after && !isMerged && inView(scale, after.start)
      ? [`M${xOf(scale, after.start)} ${yOf(scale, (rows.get(after.unit) ?? 0) - 0.36)}a3 3 0 1 0 6 0a3 3 0 1 0-6 0`]
      : [],
  );
  const outlines = changes.flatMap(({ before, after }) => {
    const row = before && rows.get(before.unit);
    const wanted = changes.length <= MOST_OUTLINES || (after && selection?.batch && follows(selection, after));
    return before && row != null && wanted ? [box(scale, row, before.start, before.end, 0.9)] : [];
  });
  return (
    <>
      <path data-mark="former" d={joined(outlines)} fill="none" stroke={INK} strokeDasharray="3 3" opacity={0.7} />
      <path data-mark="moved" d={joined(rings)} fill="white" stroke={INK} strokeWidth={1.5} />
    </>
  );
});

export function ChangeKeys() {
  return (
    <>
      <Key mark="moved">Moved or new</Key>
      <Key mark="former">Where it was</Key>
    </>
  );
}
