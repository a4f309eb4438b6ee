import { Skeleton } from "@mantine/core";
import type { UseQueryResult } from "@tanstack/react-query";
import { type ReactNode, Suspense } from "react";
import { refusedWith } from "../api/client";
import { Failure } from "./Failure";

interface Props<T> {
  query: UseQueryResult<T>;
  /** Completes "… could not be loaded". */
  what: string;
  height?: number;
  children: (data: T) => ReactNode;
}

/** The loading and error states of a query. Data that is already on the page stays when a refresh fails. */
export function Loaded<T>({ query, what, height = 160, children }: Props<T>) {
  const waiting = <Skeleton height={height} aria-busy />;
  if (query.data !== undefined) return <Suspense fallback={waiting}>{children(query.data)}</Suspense>;
  if (!query.error) return waiting;
  const retry = refusedWith(query.error, 404) || refusedWith(query.error, 422) ? undefined : () => query.refetch();
  return <Failure title={`${what} could not be loaded`} error={query.error} onRetry={retry} />;
}
