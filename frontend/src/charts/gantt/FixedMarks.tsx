import { Pin } from "lucide-react";
import type { Gantt, OperationId, RecipeProblem } from "../../api/types";
import { INK } from "../colours";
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

export function NowMark({ scale, now }: { scale: Scale; now: number }) {
  if (now <= 0 || now < scale.range[0]) return null;
  const [x, bottom] = [xOf(scale, now), scale.top + scale.height];
  return (
    <g data-mark="now">
      <rect x={scale.left} y={scale.top} width={x - scale.left} height={scale.height} fill={INK} opacity={0.07} />
      <path d={`M${x} ${scale.top}V${bottom}`} stroke={INK} strokeWidth={2} />
      <rect x={x - 1} y={bottom - 11} width={32} height={15} rx={2} fill={INK} />
      <text x={x + 15} y={bottom} fill="white" fontSize={11} fontWeight={600} textAnchor="middle">
        Now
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
