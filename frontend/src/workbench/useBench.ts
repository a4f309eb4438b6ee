import { useEffect, useState } from "react";
import type { Breakdown, Moved, OperationId, Order } from "../api/types";
import type { Fixed } from "../charts/gantt/FixedMarks";
import { counted } from "../format/text";

/** All that the planner has done to a job's schedule. `moved` is null until an operation is moved. */
export interface Work extends Fixed {
  moved: Moved | null;
  breakdowns: Breakdown[];
  orders: Order[];
  /** Begun operations whose batches are given up. */
  failed: OperationId[];
  /** The step that led here, such as "Pinned A #1 (mix)". */
  step: string;
  /** Tells this state from every other. */
  number: number;
}

const MOST_STEPS = 100;

const keyFor = (jobId: string) => `work on ${jobId}`;

export function forgetWork(jobId: string) {
  sessionStorage.removeItem(keyFor(jobId));
}

/** The work on a schedule, with undo and redo. Its latest state outlives a reload. */
export function useBench(jobId: string, fixed: Fixed) {
  const [{ steps, at }, setHistory] = useState(() => {
    const fresh: Work = { ...fixed, moved: null, breakdowns: [], orders: [], failed: [], step: "", number: 0 };
    const kept = sessionStorage.getItem(keyFor(jobId));
    return kept ? { steps: [fresh, JSON.parse(kept) as Work], at: 1 } : { steps: [fresh], at: 0 };
  });
  const work = steps[at] as Work;

  useEffect(() => {
    forgetWork(jobId);
    try {
      if (at) sessionStorage.setItem(keyFor(jobId), JSON.stringify(work));
    } catch {
      // Too large for the browser's storage: ask before the page is left instead.
      const warn = (event: Event) => event.preventDefault();
      addEventListener("beforeunload", warn);
      return () => removeEventListener("beforeunload", warn);
    }
  }, [jobId, work, at]);

  function change(step: string, changed: Partial<Work>) {
    const number = Date.now();
    setHistory(({ steps, at }) => {
      const [first, ...later] = steps.slice(0, at + 1) as [Work, ...Work[]];
      const kept = [first, ...later.slice(-MOST_STEPS), { ...(later.at(-1) ?? first), ...changed, step, number }];
      return { steps: kept, at: kept.length - 1 };
    });
  }

  return {
    work,
    change,
    isChanged: at > 0,
    canRedo: at < steps.length - 1,
    undo: () => setHistory({ steps, at: Math.max(0, at - 1) }),
    redo: () => setHistory({ steps, at: Math.min(steps.length - 1, at + 1) }),
  };
}

export type Bench = ReturnType<typeof useBench>;

/** What only rescheduling can work in, such as ["1 breakdown", "2 rush orders"]. */
export function disruptionsIn({ breakdowns, orders, failed }: Work): string[] {
  return [
    ...(breakdowns.length ? [counted(breakdowns.length, "breakdown")] : []),
    ...(orders.length ? [counted(orders.length, "rush order")] : []),
    ...(failed.length ? [counted(failed.length, "lost batch", "lost batches")] : []),
  ];
}

/** The part of a request that tells the server which schedule is meant. */
export function draftOf({ moved, now, pinned }: Work) {
  return { operations: moved?.operations, now, pinned };
}
