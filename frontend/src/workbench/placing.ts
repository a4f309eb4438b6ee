import type { Gantt, GanttOperation, OperationId, RecipeProblem } from "../api/types";
import { type Clock, exact } from "../charts/time";

/** Where an operation is to go. */
export interface Placement {
  operation: GanttOperation;
  unit: string;
  start: number;
}

const GRID_PIXELS = 5;
const MAGNET_PIXELS = 7;
// Round on a clock, and exact in six decimals.
const STEPS: Record<string, number[]> = {
  s: [0.1, 1, 5, 15, 60, 300, 900, 3600],
  min: [0.1, 1, 5, 15, 30, 60, 240, 1440],
  h: [0.05, 0.25, 0.5, 1, 2, 6, 24],
  d: [0.0125, 0.125, 0.25, 0.5, 1, 7],
};

export function idOf({ product, batch, task }: OperationId): OperationId {
  return { product, batch, task };
}

/** The processing time on each unit that can run an operation. */
export function unitsFor(problem: RecipeProblem, { product, batch, task }: OperationId): Record<string, number> {
  // A batch that has begun keeps the recipe that it began with.
  const begun = problem.reschedule?.begun?.find((each) => each.product === product && each.batch === batch);
  const tasks = begun?.tasks ?? problem.products.find(({ name }) => name === product)?.tasks;
  return tasks?.find(({ name }) => name === task)?.units ?? {};
}

export function gridStep(clock: Clock, pixelsPerTime: number): number {
  const steps = STEPS[clock.time_unit] ?? [1];
  return steps.find((step) => step * pixelsPerTime >= GRID_PIXELS) ?? Math.max(...steps);
}

/** The times that a start is drawn to: its own, the ends of its feeds, and the edges of what is on the unit. */
export function magnets(gantt: Gantt, operation: GanttOperation, unit: string): number[] {
  const row = gantt.rows.findIndex(({ name }) => name === unit);
  const own = gantt.operations.indexOf(operation);
  const ends = gantt.bars.filter(({ kind, row: on, operation: of }) =>
    kind === "processing"
      ? operation.suppliers.includes(of ?? -1)
      : on === row && of !== own && (kind === "downtime" || kind === "changeover"),
  );
  const others = gantt.operations.filter((other) => other.unit === unit && other !== operation);
  return [operation.start, ...ends.map(({ end }) => end), ...others.flatMap(({ start, release }) => [start, release])];
}

export function snapped(time: number, near: number[], step: number, pixelsPerTime: number): number {
  const nearest = near.reduce((best, each) => (Math.abs(each - time) < Math.abs(best - time) ? each : best), Infinity);
  const drawn = Math.abs(nearest - time) * pixelsPerTime <= MAGNET_PIXELS;
  return Math.max(0, drawn ? nearest : exact(Math.round(time / step) * step));
}

/** One step of the grid in a direction, or less if a magnet lies on the way. */
export function nudged(time: number, near: number[], step: number, direction: number): number {
  const next = exact((Math.floor((direction * time) / step + 1e-6) + 1) * step);
  const passed = near.map((each) => direction * each).filter((each) => each > direction * time && each < next);
  return Math.max(0, direction * Math.min(next, ...passed));
}

/** The next operation in time on the same unit, or the nearest on the next unit that has any. */
export function neighbour(gantt: Gantt, from: GanttOperation, across: number, down: number) {
  const on = (unit: string) => gantt.operations.filter((each) => each.unit === unit);
  const distance = (each: GanttOperation) => Math.abs(each.start - from.start);
  const nearest = (among: GanttOperation[]) => among.toSorted((a, b) => distance(a) - distance(b))[0];
  if (across) return nearest(on(from.unit).filter(({ start }) => (start - from.start) * across > 0));
  const used = new Set(gantt.operations.map(({ unit }) => unit));
  const units = gantt.rows.map(({ name }) => name).filter((name) => used.has(name));
  return nearest(on(units[units.indexOf(from.unit) + down] ?? ""));
}
