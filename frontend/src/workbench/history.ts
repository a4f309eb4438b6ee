import type { Breakdown, Change, Operation, OperationId, Order } from "../api/types";
import { type Fixed, keyOf } from "../charts/gantt/FixedMarks";

/** All that the planner has done to a job's schedule. */
export interface Work extends Fixed {
  /** Null until an operation is moved. */
  moved: Moves | null;
  breakdowns: Breakdown[];
  orders: Order[];
  /** Begun operations whose batches are given up. */
  failed: OperationId[];
  /** The step that led here, such as "Pinned A#1/1 (mix)". */
  step: string;
  /** Tells this state from every other. */
  number: number;
}

/** The schedule after a move. Its `number` tells it from every other, and `changes` are those of that move. */
export interface Moves<T = Operation> {
  number: number;
  operations: T[];
  changes: Change[];
}

/** What "Also save in the plan" has put there, so that a repeat can replace it. */
export type InPlan = Pick<Work, "breakdowns" | "orders">;

export interface History<Step = Work> {
  steps: Step[];
  at: number;
  /** The number of the step that was last saved or rescheduled. */
  handedIn?: number;
  inPlan?: InPlan;
}

/** An operation that a move left alone is stored as its position in the schedule before. */
type PackedWork = Omit<Work, "moved"> & { moved: Omit<Moves<Operation | number>, "changes"> | "same" | null };

function sameOperation(one: Operation, other: Operation): boolean {
  const fields = ({ unit, start, end, release, tank, feeds }: Operation) => [unit, start, end, release, tank, feeds];
  return JSON.stringify(fields(one)) === JSON.stringify(fields(other));
}

/** The later operations, of which those that are unchanged are the earlier objects themselves. */
export function sharing(earlier: Operation[], later: Operation[]): Operation[] {
  const known = new Map(earlier.map((each) => [keyOf(each), each]));
  return later.map((each) => {
    const before = known.get(keyOf(each));
    return before && sameOperation(before, each) ? before : each;
  });
}

/** Small enough for the tab's storage, even with a hundred moves among a thousand operations. */
export function packed(history: History, solved: Operation[]): History<PackedWork> {
  const steps = history.steps.map((work, at): PackedWork => {
    const earlier = history.steps[at - 1]?.moved;
    if (!work.moved || work.moved === earlier) return { ...work, moved: work.moved && "same" };
    const positions = new Map((earlier?.operations ?? solved).map((each, position) => [each, position]));
    const operations = work.moved.operations.map((each) => positions.get(each) ?? each);
    return { ...work, moved: { number: work.moved.number, operations } };
  });
  return { ...history, steps };
}

export function unpacked(history: History<PackedWork>, solved: Operation[]): History {
  let latest: Moves | null = null;
  const steps = history.steps.map(({ moved, ...work }): Work => {
    if (moved !== "same") {
      const earlier: Operation[] = latest?.operations ?? solved;
      const operations = moved?.operations.map((each) => (typeof each === "number" ? earlier[each] : each));
      latest = moved && movesFrom(earlier, operations as Operation[], moved.number);
    }
    return { ...work, moved: latest };
  });
  return { ...history, steps };
}

export function movesFrom(earlier: Operation[], later: Operation[], number: number): Moves {
  const known = new Map(earlier.map((each) => [keyOf(each), each]));
  const changes = later
    .map((after) => ({ before: known.get(keyOf(after)) ?? null, after }))
    .filter(({ before, after }) => before?.unit !== after.unit || before.start !== after.start);
  return { number, operations: later, changes };
}
