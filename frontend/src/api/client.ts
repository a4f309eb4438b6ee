import { MutationCache, QueryCache, QueryClient } from "@tanstack/react-query";
import createClient from "openapi-fetch";
import type { paths } from "./schema";
import type { FieldError, ProblemDetail } from "./types";

export const api = createClient<paths>();

/** A request that was refused, or with status 0, one that got no answer. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly errors: FieldError[] = [],
    readonly type = "about:blank",
  ) {
    super(message);
  }
}

export function refusedWith(error: unknown, status: number): error is Refusal {
  return error instanceof Refusal && error.status === status;
}

/** The body of a successful answer. Anything else is thrown as a `Refusal`. */
export async function answer<T>(request: Promise<{ data?: T; error?: unknown; response: Response }>): Promise<T> {
  const { data, error, response } = await request.catch(() => {
    throw new Refusal(0, "The server is not answering. Check that Batchwright is running.");
  });
  if (response.ok) return data as T;
  const { detail, errors, type } = (error ?? {}) as Partial<ProblemDetail>;
  throw new Refusal(response.status, detail ?? `The server answered with status ${response.status}.`, errors, type);
}

export function ifMatch(version: number) {
  return { "If-Match": `"${version}"` };
}

export const IDENTITY_KEY = ["identity"];

export const SIGN_OUT_REASON_KEY = ["sign-out-reason"];

/** When a sign-in ends, the sign-in form takes the page's place and says why. The address stays. */
export function noticeSignOut(error: Error) {
  if (!refusedWith(error, 401)) return;
  if (error.message.startsWith("Your sign-in has ended")) queries.setQueryData(SIGN_OUT_REASON_KEY, error.message);
  else if (queries.getQueryData(IDENTITY_KEY))
    queries.setQueryData(SIGN_OUT_REASON_KEY, "You signed out in another tab.");
  queries.setQueryData(IDENTITY_KEY, null);
}

/** A refusal of the role means that the role has changed. */
function noticeRefusal(error: Error) {
  noticeSignOut(error);
  if (refusedWith(error, 403)) void queries.invalidateQueries({ queryKey: IDENTITY_KEY });
}

export const queries: QueryClient = new QueryClient({
  queryCache: new QueryCache({ onError: noticeRefusal }),
  mutationCache: new MutationCache({ onError: noticeRefusal }),
  defaultOptions: {
    // A plant's network may have no internet, which the browser calls offline.
    mutations: { networkMode: "always" },
    queries: {
      networkMode: "always",
      refetchOnWindowFocus: false,
      retry: (failures, error) => failures < 2 && (refusedWith(error, 0) || refusedWith(error, 503)),
    },
  },
});
