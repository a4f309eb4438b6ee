import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { answer, api, queries } from "../api/client";
import type { components } from "../api/schema";

export type Schemas = components["schemas"];
const REFRESH_MS = 2000;

/** A query that keeps itself up to date. */
export function useLive<T>(key: unknown[], queryFn: () => Promise<T>) {
  return useQuery({
    queryKey: ["admin", ...key],
    queryFn,
    placeholderData: keepPreviousData,
    refetchInterval: REFRESH_MS,
    retry: false,
  });
}

export function useOverview() {
  return useLive(["overview"], () => answer(api.GET("/api/v1/overview")));
}

/** The answer to a change, once the dashboard shows it. */
export async function changed<T>(request: Parameters<typeof answer<T>>[0]): Promise<T> {
  const body = await answer(request);
  await queries.invalidateQueries({ queryKey: ["admin"] });
  return body;
}
