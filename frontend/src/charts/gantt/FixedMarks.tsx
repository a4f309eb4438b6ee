import { Pin } from "lucide-react";
import type { Gantt, OperationId, RecipeProblem } from "../../api/types";
import { INK, MUTED } from "../colours";
import { type Clock, timeOf } from "../time";
import { inView, type Scale, xOf, yOf } from "./Overlay";

/** What may not move: everything before `now`, and the pinned operations. */
export interface Fixed {
  now: number;
  pinned: OperationId[];
}

export function fixedIn({ reschedule }: RecipeProblem, clock: Clock): Fixed {
  return { now: Math.max(0, timeOf(clock, reschedule?.now ?? 0)), pinned: reschedule?.pinned ?? [] };
}

export function keyOf({ product, batch, task }: OperationId): string {
  return `${product}\n${batch}\n${task}`;
}

/** A line at `now`, with the time before it shaded. A `label` says that it is no longer the present. */
export function NowMark({ scale, now, label }: { scale: Scale; now: number; label?: string }) {
  if (now <= 0 || now < scale.range[0]) return null;
  const x = xOf(scale, now);
  const bottom = scale.top + scale.height;
  const text = label ?? "Now";
  const width = text.length * 6.5 + 12;
  // The flag points away from the chart's edge, which would cut it off. An earlier moment's points away from now.
  const pointsLeft = label
    ? x - width >= scale.left - 6
    : x + width > scale.left + scale.width && now <= scale.range[1];
  const left = pointsLeft ? x + 1 - width : x - 1;
  const top = label && !pointsLeft ? bottom - 27 : bottom - 11;
  const colour = label ? MUTED : INK;
  return (
    <g data-mark={label ? "then" : "now"}>
      <rect x={scale.left} y={scale.top} width={x - scale.left} height={scale.height} fill={INK} opacity={0.05} />
      <path d={`M${x} ${scale.top}V${bottom}`} stroke={colour} strokeWidth={label ? 1 : 2} />
      <rect x={left} y={top} width={width} height={15} rx={2} fill={colour} />
      <text x={left + width / 2} y={top + 11} fill="white" fontSize={11} fontWeight={600} textAnchor="middle">
        {text}
      </text>
    </g>
  );
}

export function PinMarks({ scale, gantt, pinned }: { scale: Scale; gantt: Gantt; pinned: OperationId[] }) {
  if (!pinned.length) return null;
  const keys = new Set(pinned.map(keyOf));
  return gantt.operations
    .filter((operation) => inView(scale, operation.start) && keys.has(keyOf(operation)))
    .map((operation) => {
      const row = gantt.rows.findIndex(({ name }) => name === operation.unit);
      const [x, y] = [xOf(scale, operation.start), yOf(scale, row - 0.3)];
      return (
        <g key={keyOf(operation)} data-mark="pin">
          <circle cx={x} cy={y} r={9} fill={INK} stroke="white" />
          <Pin x={x - 6} y={y - 6} size={12} color="white" strokeWidth={2.5} />
        </g>
      );
    });
}
