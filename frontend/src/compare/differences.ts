import { queryOptions } from "@tanstack/react-query";
import { answer, api } from "../api/client";
import { isLive } from "../api/queries";
import type { components } from "../api/schema";
import type { Job } from "../api/types";

export type Differences = components["schemas"]["Differences"];

export const differencesQuery = (first: Job, other: Job) =>
  queryOptions({
    queryKey: ["differences", first.id, other.id, other.objective, isLive(other)],
    queryFn: () =>
      answer(
        api.GET("/api/v1/jobs/{job_id}/differences", {
          params: { path: { job_id: other.id }, query: { since: first.id } },
        }),
      ),
    staleTime: Number.POSITIVE_INFINITY,
  });

/** What a difference in the figures can be put down to. */
export type Cause = "same problem" | "search" | "change" | "other work";

export function causeOf(first: Job, other: Job, { total, same_work, holds_without }: Differences): Cause {
  if (!total) return "same problem";
  // In a scenario, other orders are the very change that is being tried.
  if (!same_work && other.baseline_id !== first.id) return "other work";
  const gain = ((first.objective ?? 0) - (other.objective ?? 0)) * (first.kind === "mix" ? -1 : 1);
  return holds_without && gain >= 0 ? "search" : "change";
}
