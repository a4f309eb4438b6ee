import type { Gantt, RecipeProblem, Report } from "../../api/types";
import { type OrderReport, orderFor } from "../../charts/gantt/orders";
import { exact } from "../../charts/time";

/** Whether a planner thinks of this plan in dates and promises, and not in its objective. */
export function isDated({ start, orders }: RecipeProblem): boolean {
  return Boolean(start) || orders.some(({ due, deadline }) => due != null || deadline != null);
}

/** The report's orders. One that has a deadline and no due date is due at its deadline. */
export function promisedOrders({ orders }: Report, gantt: Gantt): OrderReport[] {
  return orders.map((order) => {
    const deadline = orderFor(gantt, order)?.deadline;
    if (order.due != null || deadline == null) return order;
    return { ...order, due: deadline, lateness: exact(order.finish - deadline) };
  });
}
