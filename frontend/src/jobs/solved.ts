import { queryOptions } from "@tanstack/react-query";
import { answer, api, queries } from "../api/client";
import { isLive, jobKey, jobProblemQuery, jobQuery, resultQuery } from "../api/queries";
import type { Gantt, Job, Problem, Result } from "../api/types";

const REFRESH_MS = 2000;

/** `gantt` is there if the job has a schedule that is listed in full. */
export interface Solved {
  job: Job;
  problem: Problem;
  result: Result;
  gantt?: Gantt | null;
}

export const solvedQuery = (job_id: string) =>
  queryOptions({
    queryKey: [...jobKey(job_id), "solved"],
    queryFn: async (): Promise<Solved> => {
      // The job comes first: once it has ended, what is read after it is final.
      const job = await queries.fetchQuery(jobQuery(job_id));
      const [problem, result] = await Promise.all([
        queries.fetchQuery(jobProblemQuery(job_id)),
        queries.fetchQuery(resultQuery(job_id)),
      ]);
      const params = { path: { job_id } };
      const gantt = result.operations && (await answer(api.GET("/api/v1/jobs/{job_id}/charts/gantt", { params })));
      return { job, problem, result, gantt };
    },
    structuralSharing: false,
    staleTime: ({ state }) => (state.data && !isLive(state.data.job) ? Number.POSITIVE_INFINITY : 0),
    refetchInterval: ({ state }) => (state.data && isLive(state.data.job) ? REFRESH_MS : false),
  });
