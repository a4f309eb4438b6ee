import type { Job } from "../api/types";
import { elapsed, shown } from "../format/text";

/** `seconds` count from the job's first start, while each attempt has the whole time limit. */
export function timeSpent(job: Pick<Job, "attempt" | "time_limit">, seconds: number): string {
  const limit = `${shown(job.time_limit)} s`;
  if (job.attempt < 2) return `${elapsed(seconds)} of ${limit}`;
  return `${elapsed(seconds)} over ${job.attempt} attempts of up to ${limit}`;
}
