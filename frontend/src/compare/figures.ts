import type { Problem, Result } from "../api/types";
import { isLate } from "../charts/gantt/orders";
import { rounded } from "../format/text";

export interface Figure {
  name: string;
  value: number;
  /** A time is in the problem's time unit. */
  measure: "time" | "percent" | "plain";
  /** The sign of a change for the better, or 0 if neither is. */
  better: -1 | 0 | 1;
}

function sum<T>(items: T[], value: (item: T) => number): number {
  return items.reduce((total, item) => total + value(item), 0);
}

/** A schedule's figures, its objective first. */
export function figuresOf(problem: Problem, result: Pick<Result, "objective" | "report" | "mix_report">): Figure[] {
  const { report, mix_report: mix } = result;
  const objective = result.objective ?? 0;
  const time = (name: string, value: number): Figure => ({ name, value, measure: "time", better: -1 });
  const plain = (name: string, value: number, better: Figure["better"]): Figure => ({
    name,
    value,
    measure: "plain",
    better,
  });
  const units: { use: number; changeover: number }[] = (mix ?? report)?.units ?? [];
  const ofUnits: Figure[] = [
    time(
      "Changeovers",
      sum(units, ({ changeover }) => changeover),
    ),
    {
      name: "Mean use of units",
      value: (100 * sum(units, ({ use }) => use)) / (units.length || 1),
      measure: "percent",
      better: 0,
    },
  ];
  if (mix) {
    const costs = [plain("Batch cost", mix.batch_cost, -1), plain("Holding cost", mix.holding_cost, -1)];
    const batches = plain(
      "Batches",
      sum(mix.processes, (process) => process.batches),
      0,
    );
    const stocks = mix.stock_value == null ? [] : [plain("Final stock value", mix.stock_value, 1)];
    return [plain("Profit", objective, 1), plain("Revenue", mix.revenue, 1), ...stocks, ...costs, batches, ...ofUnits];
  }
  if (!report || problem.kind === "mix") return [];
  const late = report.orders.filter(isLate);
  const lateness = [
    plain("Late orders", late.length, -1),
    time(
      "Worst lateness",
      late.reduce((worst, { lateness }) => Math.max(worst, lateness ?? 0), 0),
    ),
  ];
  return [
    ...(problem.objective === "tardiness" ? [time("Weighted tardiness", objective)] : []),
    ...(problem.objective === "cycle_time" ? [time("Cycle time", objective)] : []),
    time("Makespan", report.makespan),
    ...(report.orders.some(({ due }) => due != null) ? lateness : []),
    time(
      "Holding in units",
      sum(report.units, ({ holding }) => holding),
    ),
    ...ofUnits,
    plain(
      "Batches",
      sum(report.orders, ({ batches }) => batches),
      0,
    ),
  ];
}

export function written({ measure }: Figure, value: number, timeUnit: string): string {
  return measure === "percent"
    ? `${value.toFixed(1)}%`
    : `${rounded(value)}${measure === "time" ? ` ${timeUnit}` : ""}`;
}
