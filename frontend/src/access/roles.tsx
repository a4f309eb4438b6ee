import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { identityQuery } from "../api/queries";

export function useRole() {
  return useQuery(identityQuery).data?.role ?? "viewer";
}

export function useMayPlan(): boolean {
  return ["planner", "administrator"].includes(useRole());
}

/** Actions that change or solve something. A viewer is not offered them. */
export function ForPlanners({ children }: { children: ReactNode }) {
  return useMayPlan() ? children : null;
}
