import { queryOptions } from "@tanstack/react-query";
import { answer, api } from "../api/client";
import { isLive } from "../api/queries";
import type { components } from "../api/schema";
import type { Job, Order } from "../api/types";
import type { Clock } from "../charts/time";
import type { Work } from "./history";
import { withDates } from "./savingInPlan";
import { draftOf } from "./useBench";

const POLL_MS = 300;
const STANDING_MS = 30_000;

type Schemas = components["schemas"];

/** How much a reschedule may change. `frozen_for` is in the problem's time unit. */
export interface Calm {
  mode: "repair" | "improve";
  frozen_for: number;
  unreported?: "not_begun" | "as_published";
}

export function revisionRequest(clock: Clock, work: Work, calm?: Calm) {
  const orders = work.orders.map((order) => withDates(clock, order));
  return { ...draftOf(work), breakdowns: work.breakdowns, orders, failed: work.failed, ...calm };
}

export function revisionOf(job_id: string, clock: Clock, work: Work, calm?: Calm) {
  const body = revisionRequest(clock, work, calm);
  return answer(api.POST("/api/v1/jobs/{job_id}/draft/revision", { params: { path: { job_id } }, body }));
}

/** The same key gives the same job. */
export function startRescheduling(job_id: string, key: string, body: Schemas["DraftRescheduleRequest"]) {
  const params = { path: { job_id }, header: { "Idempotency-Key": key } };
  return answer(api.POST("/api/v1/jobs/{job_id}/draft/reschedule", { params, body }));
}

export const standingQuery = (job_id: string) =>
  queryOptions({
    queryKey: ["standing", job_id],
    queryFn: () => answer(api.GET("/api/v1/jobs/{job_id}/draft/standing", { params: { path: { job_id } } })),
    gcTime: 0,
    refetchInterval: STANDING_MS,
  });

export function withoutDeadline({ deadline: _deadline, ...order }: Order): Order {
  return order;
}

/** The orders, of which only those keep their deadlines that a schedule of this job meets. Waits until that is known. */
export async function asAccepted({ id }: Job, orders: Order[]): Promise<Order[]> {
  const params = { path: { job_id: id } };
  for (;;) {
    const job = await answer(api.GET("/api/v1/jobs/{job_id}", { params }));
    const result = job.objective == null ? null : await answer(api.GET("/api/v1/jobs/{job_id}/result", { params }));
    const isMet = (order: Order) =>
      order.deadline == null ||
      (result && !result.breaches?.some((breach) => breach.rule === "deadline" && breach.order === order.id));
    if (!isLive(job) || orders.every(isMet)) return orders.map((each) => (isMet(each) ? each : withoutDeadline(each)));
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}
