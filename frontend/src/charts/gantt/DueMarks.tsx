import { memo } from "react";
import type { Gantt } from "../../api/types";
import { GRID, INK, LATE } from "../colours";
import { Key } from "../Legend";
import { follows, type Selection } from "../selection";
import { inView, joined, type Scale, xOf, yOf } from "./Overlay";
import { type Band, isLate, type OrderReport } from "./orders";
import { isCrowded } from "./visible";

interface Props {
  scale: Scale;
  gantt: Gantt;
  orders: OrderReport[];
  selection: Selection | null;
}

/** The chart with a last row for the due dates, if there are any. */
export function withDueRow(gantt: Gantt, orders: OrderReport[]): Gantt {
  if (orders.every(({ due }) => due == null)) return gantt;
  return { ...gantt, rows: [...gantt.rows, { name: "Orders due", kind: "unit" }] };
}

/** By unit: each due date in a last row, the selected batch's as a line, and a rule under all work that is late. */
export const DueMarks = memo(({ scale, gantt, orders, selection }: Props) => {
  const rows = new Map(gantt.rows.map(({ name }, row) => [name, row]));
  // Under merged bars, the rules would belong to nothing that is drawn.
  const late = (isCrowded(gantt.bars, scale.range) ? [] : gantt.operations).flatMap(({ unit, start, release, due }) =>
    due != null && release > due && inView(scale, start, release)
      ? [underline(scale, rows.get(unit) ?? 0, Math.max(start, due), release)]
      : [],
  );
  const due =
    selection?.batch || selection?.batches ? gantt.operations.find((each) => follows(selection, each))?.due : null;
  return (
    <>
      <path data-mark="late" d={joined(late)} stroke={LATE} strokeWidth={3} />
      {due != null && (
        <path d={`M${xOf(scale, due)} ${scale.top}v${scale.height}`} stroke={INK} strokeDasharray="4 3" />
      )}
      <Diamonds scale={scale} places={orders.map((order) => ({ order, y: yOf(scale, gantt.rows.length) }))} />
    </>
  );
});

/** By order: a line between orders, each one's due date, and a rule from there to a late finish. */
export function OrderMarks({ scale, bands }: { scale: Scale; bands: Band[] }) {
  const borders = bands.map(({ row }) => `M${scale.left} ${scale.top + row * scale.rowHeight}h${scale.width}`);
  const late = bands
    .filter(({ order }) => isLate(order))
    .map(({ order, row, lanes }) => underline(scale, row + lanes - 1, order.due ?? 0, order.finish));
  const dates = bands.flatMap(({ order: { due }, row, lanes }) =>
    due == null ? [] : [`M${xOf(scale, due)} ${scale.top + row * scale.rowHeight}v${lanes * scale.rowHeight}`],
  );
  return (
    <>
      <path d={joined(borders)} stroke={GRID} strokeWidth={2} />
      <path d={joined(dates)} stroke={INK} />
      <path data-mark="late" d={joined(late)} stroke={LATE} strokeWidth={3} />
      <Diamonds scale={scale} places={bands.map(({ order, row }) => ({ order, y: yOf(scale, row) }))} />
    </>
  );
}

export function DueKeys({ orders }: { orders: OrderReport[] }) {
  return (
    <>
      {orders.some((order) => order.due != null && !isLate(order)) && <Key mark="due">Due date met</Key>}
      {orders.some(isLate) && (
        <>
          <Key mark="missed">Due date missed</Key>
          <Key mark="late">Late</Key>
        </>
      )}
    </>
  );
}

function underline(scale: Scale, row: number, start: number, end: number): string {
  return `M${xOf(scale, start)} ${yOf(scale, row + 0.45)}H${xOf(scale, end) + 1}`;
}

function Diamonds({ scale, places }: { scale: Scale; places: { order: OrderReport; y: number }[] }) {
  const path = (late: boolean) =>
    joined(
      places.flatMap(({ order, y }) =>
        order.due != null && isLate(order) === late && inView(scale, order.due)
          ? [`M${xOf(scale, order.due)} ${y - 5}l5 5-5 5-5-5z`]
          : [],
      ),
    );
  return (
    <>
      <path data-mark="due" d={path(false)} fill="white" stroke={INK} strokeWidth={1.5} />
      <path data-mark="missed" d={path(true)} fill={LATE} stroke="white" />
    </>
  );
}
