import type { Job, JobEvent, Problem } from "../api/types";
import { percent, rounded, shown } from "../format/text";
import { timeUnit } from "../plans/facts";

export type Standing = Pick<JobEvent, "state" | "status" | "objective" | "bound">;

/** What a problem optimises, and the words for it. */
export interface Goal {
  name: string;
  unit: string;
  bound: string;
  better: string;
  format: (value: number) => string;
}

export function goalOf(problem: Problem): Goal {
  if (problem.kind === "mix") {
    return { name: "Profit", unit: "", bound: "Upper bound", better: "earn more", format: rounded };
  }
  const words = {
    makespan: { name: "Makespan", better: "finish sooner" },
    tardiness: { name: "Weighted tardiness", better: "be less late" },
    cycle_time: { name: "Cycle time", better: "repeat faster" },
  }[problem.objective ?? "makespan"];
  return { ...words, unit: timeUnit(problem), bound: "Lower bound", format: shown };
}

/** The distance from the bound, as a share of the objective. Null if there is no such share. */
export function gapOf({ objective, bound }: Standing): number | null {
  if (objective == null || bound == null) return null;
  if (objective === bound) return 0;
  return objective ? Math.abs((objective - bound) / objective) : null;
}

export type Outcome = Pick<Job, "state" | "status"> & { method?: string };

export function outcomeOf({ state, status, method }: Outcome): { label: string; colour: string } {
  if (state === "queued") return { label: "Queued", colour: "gray" };
  if (state === "running") return { label: "Solving", colour: "brand" };
  if (state === "failed") return { label: "Failed", colour: "red" };
  if (status === "optimal") return { label: "Proved optimal", colour: "teal" };
  if (status === "infeasible") return { label: "Infeasible", colour: "red" };
  if (method === "manual") return { label: "Edited", colour: "brand" };
  if (state === "stopped") return { label: "Stopped", colour: "gray" };
  return status === "feasible" ? { label: "Best found", colour: "brand" } : { label: "No schedule", colour: "orange" };
}

/** The gap in plain words. */
export function verdictOf(standing: Standing, goal: Goal): string {
  const { state, status, objective, bound } = standing;
  if (status === "infeasible") return "It is proved that no schedule obeys every rule.";
  if (objective == null) {
    return {
      queued: "Waiting for a free worker.",
      running: "Looking for a first schedule.",
      stopped: "The job was stopped before it found a schedule.",
      failed: "The job failed before it found a schedule.",
      finished: "No schedule was found, but one may exist. Try more time or another method.",
    }[state];
  }
  if (status === "optimal" || objective === bound) return `This is the optimum: no schedule can ${goal.better}.`;
  if (bound == null) return "Nothing is proved about how much better a schedule could be.";
  const gap = gapOf(standing);
  const room = `${goal.format(Math.abs(objective - bound))} ${goal.unit}`.trim();
  const next = state === "running" ? " The search goes on." : "";
  return `The best possible schedule is at most ${room}${gap ? ` (${percent(gap)})` : ""} better than this one.${next}`;
}
