import { useEffect, useState } from "react";
import type { Job, Operation } from "../api/types";
import type { Fixed } from "../charts/gantt/FixedMarks";
import { counted } from "../format/text";
import { noteUnsaved, personalKey } from "../shell/unsaved";
import { type History, type InPlan, packed, unpacked, type Work } from "./history";

const MOST_STEPS = 100;

const keyFor = (jobId: string) => `steps on ${jobId}`;

export function hasWork(jobId: string): boolean {
  return sessionStorage.getItem(personalKey(keyFor(jobId))) !== null;
}

/** False if the tab's storage has no room. An older state must not then come back in this one's place. */
function keep({ id, name }: Job, history: History, solved: Operation[]): boolean {
  const key = keyFor(id);
  sessionStorage.removeItem(personalKey(key));
  const isUnsaved = history.at > 0 && history.steps[history.at]?.number !== history.handedIn;
  try {
    const title = `The workbench on ${name || "Untitled"}`;
    noteUnsaved(key, isUnsaved ? { title, address: `/jobs/${id}/workbench` } : null);
    if (history.steps.length > 1) sessionStorage.setItem(personalKey(key), JSON.stringify(packed(history, solved)));
    return true;
  } catch {
    return false;
  }
}

/** The work on a schedule, with undo and redo. Every step outlives a reload. */
export function useBench(job: Job, solved: Operation[], fixed: Fixed) {
  const fresh: Work = { ...fixed, moved: null, breakdowns: [], orders: [], failed: [], step: "", number: 0 };
  const [history, setHistory] = useState((): History => {
    const kept = sessionStorage.getItem(personalKey(keyFor(job.id)));
    return kept ? unpacked(JSON.parse(kept), solved) : { steps: [fresh], at: 0 };
  });
  const [isKept, setKept] = useState(true);
  const { steps, at } = history;
  const work = steps[at] as Work;
  useEffect(() => setKept(keep(job, history, solved)), [job, history, solved]);

  function change(step: string, changed: Partial<Work>) {
    const number = Date.now();
    setHistory((history) => {
      const [first, ...later] = history.steps.slice(0, history.at + 1) as [Work, ...Work[]];
      const steps = [first, ...later.slice(-MOST_STEPS), { ...(later.at(-1) ?? first), ...changed, step, number }];
      return { ...history, steps, at: steps.length - 1 };
    });
  }

  /** At once, as the page is about to be left. */
  function settle(settled: History) {
    keep(job, settled, solved);
    setHistory(settled);
  }

  return {
    work,
    change,
    isKept,
    isChanged: at > 0,
    canRedo: at < steps.length - 1,
    undo: () => setHistory({ ...history, at: Math.max(0, at - 1) }),
    redo: () => setHistory({ ...history, at: Math.min(steps.length - 1, at + 1) }),
    inPlan: history.inPlan,
    noteInPlan: (inPlan: InPlan) => settle({ ...history, inPlan }),
    /** The work is now in another result. It stays here, for a planner who comes back. */
    handIn: (inPlan = history.inPlan) => settle({ ...history, inPlan, handedIn: work.number }),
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
