import { answer, api, ifMatch, queries } from "../api/client";
import type { Order } from "../api/types";
import { type Clock, instantAt, localDate, timeOf, unitLength } from "../charts/time";
import { draftOf, type Work } from "./useBench";

export function revisionOf(job_id: string, work: Work) {
  const body = { ...draftOf(work), breakdowns: work.breakdowns, orders: work.orders, failed: work.failed };
  return answer(api.POST("/api/v1/jobs/{job_id}/draft/revision", { params: { path: { job_id } }, body }));
}

/** A date outlasts a change of the plan's start, which a number would not. */
function lasting(clock: Clock, time: number): number | string {
  if (!clock.origin) return time;
  const local = localDate(clock, time);
  // Around a change of the clocks a local time may exist twice.
  const isPlain = [-1, 1].every((days) => {
    const day = (days * 86_400_000) / unitLength(clock);
    return localDate(clock, time + day).slice(11) === local.slice(11);
  });
  return isPlain && timeOf(clock, local) === time ? local : new Date(instantAt(clock, time)).toISOString();
}

/** Add the breakdowns to the stored plant, and the rush orders to its plan. */
export async function storeDisruptions(plant_id: string, plan_id: string, clock: Clock, work: Work) {
  for (const [name, breakdowns] of Map.groupBy(work.breakdowns, ({ unit }) => unit)) {
    const params = { path: { plant_id }, query: { limit: 1000 } };
    const { items } = await answer(api.GET("/api/v1/plants/{plant_id}/units", { params }));
    const unit = items.find(({ document }) => document.name === name);
    if (!unit) throw new Error(`The stored plant no longer has a unit ${name}.`);
    const windows = breakdowns.map(({ start, end }) => ({ start: lasting(clock, start), end: lasting(clock, end) }));
    await answer(
      api.PUT("/api/v1/plants/{plant_id}/units/{id}", {
        params: { path: { plant_id, id: unit.id }, header: ifMatch(unit.version) },
        body: { ...unit.document, downtime: extended(unit.document.downtime ?? [], windows) },
      }),
    );
  }
  const path = { plant_id, plan_id };
  const plan = await answer(api.GET("/api/v1/plants/{plant_id}/plans/{plan_id}", { params: { path } }));
  if (work.orders.length && "orders" in plan.document) {
    const dated = (time: Order["due"]) => (typeof time === "number" ? lasting(clock, time) : undefined);
    const added = work.orders.map((order) => ({ ...order, due: dated(order.due), deadline: dated(order.deadline) }));
    await answer(
      api.PUT("/api/v1/plants/{plant_id}/plans/{plan_id}", {
        params: { path, header: ifMatch(plan.version) },
        body: { ...plan.document, orders: [...plan.document.orders, ...added] },
      }),
    );
  }
  await queries.invalidateQueries({ queryKey: ["plants", plant_id] });
}

function extended<T extends { start: unknown; end: unknown }>(known: T[], added: T[]): T[] {
  return [...known, ...added.filter((one) => !known.some(({ start, end }) => start === one.start && end === one.end))];
}
