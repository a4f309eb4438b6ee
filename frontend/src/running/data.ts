import { keepPreviousData, queryOptions } from "@tanstack/react-query";
import { useSearchParams } from "react-router";
import { answer, api, queries } from "../api/client";
import type { Paging } from "../api/queries";
import type { components } from "../api/schema";

type Schemas = components["schemas"];

export type ActualReport = Schemas["ActualReport"];
export type Dispatched = Schemas["Dispatched"];
export type LogEntry = Schemas["LogEntry"];
export type OrderState = Schemas["OrderState"];
export type PlantState = Schemas["PlantState"];
export type PlantWeeks = Schemas["PlantWeeks"];
export type Reported = Schemas["Reported"];
export type VesselState = Schemas["VesselState"];
export type Week = Required<Schemas["Week"]>;

const PAGE = 1000;
/** These pages stay open all day. */
const FOLLOWED = { refetchInterval: 15_000, refetchOnWindowFocus: true, placeholderData: keepPreviousData } as const;

const keyOf = (plantId: string) => ["running", plantId] as const;

export const stateQuery = (plant_id: string, now?: string) =>
  queryOptions({
    queryKey: [...keyOf(plant_id), "state", now],
    queryFn: () =>
      answer(api.GET("/api/v1/plants/{plant_id}/state", { params: { path: { plant_id }, query: { now } } })),
    ...FOLLOWED,
  });

/** With no period, the operations of the batches that were not over at the last publication. */
export const operationsQuery = (plant_id: string, filters: { now?: string; since?: string; until?: string }) =>
  queryOptions({
    queryKey: [...keyOf(plant_id), "operations", filters],
    queryFn: async () => {
      const operations: Dispatched[] = [];
      for (let more = true; more; ) {
        const params = { path: { plant_id }, query: { ...filters, limit: PAGE, offset: operations.length } };
        const { items, total } = await answer(api.GET("/api/v1/plants/{plant_id}/dispatch", { params }));
        operations.push(...items);
        more = items.length > 0 && operations.length < total;
      }
      return operations;
    },
    ...FOLLOWED,
  });

export const reportedQuery = (plant_id: string, query: { order: string; batch: number; task: string }) =>
  queryOptions({
    queryKey: ["reported", plant_id, query],
    queryFn: () => answer(api.GET("/api/v1/plants/{plant_id}/reports", { params: { path: { plant_id }, query } })),
    gcTime: 0,
  });

export const logQuery = (plant_id: string, query: Paging) =>
  queryOptions({
    queryKey: [...keyOf(plant_id), "log", query],
    queryFn: () => answer(api.GET("/api/v1/plants/{plant_id}/log", { params: { path: { plant_id }, query } })),
    ...FOLLOWED,
  });

export const weeksQuery = (
  plant_id: string,
  query: { now?: string; until?: string; count: number; tolerance: number },
) =>
  queryOptions({
    queryKey: [...keyOf(plant_id), "weeks", query],
    queryFn: () => answer(api.GET("/api/v1/plants/{plant_id}/weeks", { params: { path: { plant_id }, query } })),
    placeholderData: keepPreviousData,
  });

/** Send something that changes the plant's state, and show the outcome. */
export async function told(plantId: string, request: Parameters<typeof answer>[0]) {
  await answer(request);
  await queries.invalidateQueries({ queryKey: keyOf(plantId) });
}

export function report(plant_id: string, ...actuals: ActualReport[]) {
  const params = { path: { plant_id } };
  return told(plant_id, api.POST("/api/v1/plants/{plant_id}/reports", { params, body: { actuals } }));
}

/** The moment to look from, if one was chosen. It lives in the address, so that a reload keeps it. */
export function useAsOf(): [string | undefined, (now?: string) => void] {
  const [params, setParams] = useSearchParams();
  function choose(now?: string) {
    const changed = new URLSearchParams(params);
    if (now === undefined) changed.delete("now");
    else changed.set("now", now);
    setParams(changed, { replace: true, preventScrollReset: true });
  }
  return [params.get("now") ?? undefined, choose];
}
