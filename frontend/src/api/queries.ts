import { keepPreviousData, queryOptions } from "@tanstack/react-query";
import { answer, api, IDENTITY_KEY, noticeSignOut, refusedWith } from "./client";
import type { Change, Job, Problem, RecipeProblem } from "./types";

const ALL = { limit: 1000 };

export const identityQuery = queryOptions({
  queryKey: IDENTITY_KEY,
  queryFn: () =>
    answer(api.GET("/api/v1/session")).catch((error) => {
      noticeSignOut(error);
      return refusedWith(error, 401) ? null : Promise.reject(error);
    }),
  staleTime: Number.POSITIVE_INFINITY,
});

/** For what every page keeps an eye on. */
export const WATCHED = { refetchInterval: 5000, refetchOnWindowFocus: "always" } as const;

export const noticesQuery = queryOptions({
  queryKey: ["notices"],
  queryFn: () => answer(api.GET("/api/v1/notices")),
  retry: false,
  ...WATCHED,
});

export const setupQuery = queryOptions({ queryKey: ["setup"], queryFn: () => answer(api.GET("/api/v1/setup")) });

export const examplesQuery = queryOptions({
  queryKey: ["examples"],
  queryFn: () => answer(api.GET("/api/v1/examples", { params: { query: ALL } })),
  staleTime: Number.POSITIVE_INFINITY,
});

export interface Paging {
  limit: number;
  offset: number;
}

export const plantsQuery = (query: Paging) =>
  queryOptions({
    queryKey: ["plants", query],
    queryFn: () => answer(api.GET("/api/v1/plants", { params: { query } })),
    placeholderData: keepPreviousData,
  });

export const plantQuery = (plant_id: string) =>
  queryOptions({
    queryKey: ["plants", plant_id],
    queryFn: async () => {
      const [plant, plans] = await Promise.all([
        answer(api.GET("/api/v1/plants/{plant_id}", { params: { path: { plant_id } } })),
        answer(api.GET("/api/v1/plants/{plant_id}/plans", { params: { path: { plant_id }, query: ALL } })),
      ]);
      return { plant, plans: plans.items };
    },
  });

export const planQuery = (plant_id: string, plan_id: string) =>
  queryOptions({
    queryKey: ["plants", plant_id, "plans", plan_id],
    queryFn: async () => {
      const params = { path: { plant_id, plan_id } };
      const [plan, problem] = await Promise.all([
        answer(api.GET("/api/v1/plants/{plant_id}/plans/{plan_id}", { params })),
        answer(api.GET("/api/v1/plants/{plant_id}/plans/{plan_id}/problem", { params })),
      ]);
      return { plan, problem };
    },
  });

/** Which methods fit. A refusal lists the problem's errors, so this also checks a draft. */
export const methodsQuery = (body: Problem) =>
  queryOptions({
    queryKey: ["methods", body],
    queryFn: () => answer(api.POST("/api/v1/methods", { body })),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });

export const recipeGraphQuery = (body: RecipeProblem) =>
  queryOptions({
    queryKey: ["recipe-graph", body.products],
    queryFn: () => answer(api.POST("/api/v1/charts/recipe-graph", { body })),
    staleTime: Number.POSITIVE_INFINITY,
  });

export function isLive({ state }: Pick<Job, "state">): boolean {
  return state === "queued" || state === "running";
}

export const jobsQuery = (query: Paging & { plan_id?: string; search?: string }) =>
  queryOptions({
    queryKey: ["jobs", query],
    queryFn: () => answer(api.GET("/api/v1/jobs", { params: { query } })),
    placeholderData: keepPreviousData,
    refetchInterval: ({ state }) => (state.data?.items.some(isLive) ? 1500 : false),
  });

const ofJob = (job_id: string) => ({ params: { path: { job_id } } });

/** Everything under this key changes as the job runs. */
export const jobKey = (id: string) => ["job", id] as const;

export const jobQuery = (id: string) =>
  queryOptions({ queryKey: jobKey(id), queryFn: () => answer(api.GET("/api/v1/jobs/{job_id}", ofJob(id))) });

export const jobProblemQuery = (id: string) =>
  queryOptions({
    queryKey: ["job-problem", id],
    queryFn: () => answer(api.GET("/api/v1/jobs/{job_id}/problem", ofJob(id))),
    staleTime: Number.POSITIVE_INFINITY,
  });

export const resultQuery = (id: string) =>
  queryOptions({
    queryKey: [...jobKey(id), "result"],
    queryFn: () => answer(api.GET("/api/v1/jobs/{job_id}/result", ofJob(id))),
  });

export const ganttQuery = (job_id: string, query?: { start: number; end: number }) =>
  queryOptions({
    queryKey: [...jobKey(job_id), "gantt", query],
    queryFn: () => answer(api.GET("/api/v1/jobs/{job_id}/charts/gantt", { params: { path: { job_id }, query } })),
    placeholderData: keepPreviousData,
    gcTime: 20_000,
  });

export const scheduleGraphQuery = (id: string) =>
  queryOptions({
    queryKey: [...jobKey(id), "schedule-graph"],
    queryFn: () => answer(api.GET("/api/v1/jobs/{job_id}/charts/schedule-graph", ofJob(id))),
  });

export const changesQuery = (job_id: string, since: string) =>
  queryOptions({
    queryKey: [...jobKey(job_id), "changes", since],
    queryFn: async () => {
      const changes: Change[] = [];
      for (let more = true; more; ) {
        const params = { path: { job_id }, query: { ...ALL, since, offset: changes.length } };
        const { items, total } = await answer(api.GET("/api/v1/jobs/{job_id}/changes", { params }));
        changes.push(...items);
        more = items.length > 0 && changes.length < total;
      }
      return changes;
    },
  });

export const publicationsQuery = (query: Paging & { plant_id?: string; job_id?: string }) =>
  queryOptions({
    queryKey: ["publications", query],
    queryFn: () => answer(api.GET("/api/v1/publications", { params: { query } })),
    placeholderData: keepPreviousData,
  });
