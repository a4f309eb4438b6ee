import type { Order, Problem, RecipeProblem } from "../api/types";
import { counted, shown } from "../format/text";

const STORAGE = {
  NIS: "no intermediate storage",
  UIS: "unlimited storage",
  FIS: "storage in tanks",
  ZW: "zero wait",
};

export function batchCount(problem: RecipeProblem, { batches, quantity, product }: Order): number {
  if (quantity == null) return batches ?? 0;
  const size = problem.products.find(({ name }) => name === product)?.batch_size ?? 1;
  // A remainder of less than a millionth of a batch makes no further batch.
  return Math.round(quantity * 1e6) ? Math.max(1, Math.ceil(quantity / size - 1e-6)) : 0;
}

export function batchTotal(problem: RecipeProblem): number {
  return problem.orders.reduce((sum, order) => sum + (Number(batchCount(problem, order)) || 0), 0);
}

export function timeUnit(problem: Problem): string {
  return problem.time_unit ?? "h";
}

/** A problem's size and main rule, in one line. */
export function factsOf(problem: Problem): string {
  const units = counted(problem.units.length, "unit");
  if (problem.kind === "mix") {
    const horizon = `a horizon of ${shown(problem.horizon)} ${timeUnit(problem)}`;
    return ["Product mix", counted(problem.processes.length, "process", "processes"), units, horizon].join(" · ");
  }
  const batches = batchTotal(problem);
  const tanks = problem.tanks?.length ? [counted(problem.tanks.length, "tank")] : [];
  const sizes = [counted(batches, "batch", "batches"), counted(problem.products.length, "product"), units, ...tanks];
  const policies = new Set(
    problem.products.flatMap(({ tasks }) => tasks.map((task) => task.storage ?? problem.storage ?? "NIS")),
  );
  const storage =
    policies.size > 1
      ? [`storage by task: ${[...policies].join(", ")}`]
      : [...policies].map((policy) => STORAGE[policy]);
  return [...sizes, ...storage].join(" · ");
}
