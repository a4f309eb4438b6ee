import type { Gantt, RecipeProblem, Report } from "../../api/types";
import { type OrderReport, orderFor } from "../../charts/gantt/orders";
import { exact } from "../../charts/time";

/** Whether a planner thinks of this plan in dates and promises, and not in its objective. */
export function isDated({ start, orders }: RecipeProblem): boolean {
  return Boolean(start) || orders.some(({ due, deadline }) => due != null || deadline != null);
}

/** The report's orders. Each is due at the earlier of its due date and its deadline. */
export function promisedOrders({ orders }: Report, gantt: Gantt): OrderReport[] {
  return orders.map((order) => {
    const deadline = orderFor(gantt, order)?.deadline;
    if (deadline == null || (order.due != null && order.due <= deadline)) return order;
    return { ...order, due: deadline, lateness: exact(order.finish - deadline) };
  });
}
