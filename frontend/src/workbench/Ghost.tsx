import type { Gantt } from "../api/types";
import { BLUE, INK, LATE } from "../charts/colours";
import { box, joined, type Scale, xOf, yOf } from "../charts/gantt/Overlay";
import { moment } from "../charts/time";
import type { Placement } from "./placing";

const LETTER_PIXELS = 6.8;

interface Props {
  scale: Scale;
  gantt: Gantt;
  placement: Placement;
  /** The processing time on each unit that can run the operation. */
  units: Record<string, number>;
}

/** An operation on its way: where it would land, and the units that can take it. */
export function Ghost({ scale, gantt, placement: { unit, start, operation }, units }: Props) {
  const rowOf = (name: string) => gantt.rows.findIndex((row) => row.name === name);
  const [row, able] = [rowOf(unit), Object.hasOwn(units, unit)];
  const length = units[able ? unit : operation.unit] ?? 0;
  const label = able ? moment(gantt, start) : "Not on this unit";
  const width = label.length * LETTER_PIXELS + 12;
  const x = Math.max(scale.left, Math.min(xOf(scale, start), scale.left + scale.width - width));
  const y = yOf(scale, row - 0.5) - 20;
  const colour = able ? BLUE : LATE;
  const lanes = Object.keys(units).map((name) => box(scale, rowOf(name), ...scale.range, 1));
  return (
    <g data-mark="ghost">
      <path d={joined(lanes)} fill={BLUE} opacity={0.1} />
      <path d={`M${xOf(scale, start)} ${scale.top}v${scale.height}`} stroke={colour} />
      <path
        d={box(scale, row, start, start + length)}
        fill="white"
        fillOpacity={0.6}
        stroke={colour}
        strokeWidth={2.5}
      />
      <rect x={x} y={y} width={width} height={19} rx={3} fill={able ? INK : LATE} />
      <text x={x + width / 2} y={y + 13.5} fill="white" fontSize={12} textAnchor="middle">
        {label}
      </text>
    </g>
  );
}
