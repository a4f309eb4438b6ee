import { useEffect } from "react";
import type { Placement } from "./placing";

const REST_MS = 150;

/** Tells of a placement once it has stood still for a moment, and with null, that it has moved on. */
export function useResting(placement: Placement | null, onRest: (placement: Placement | null) => void) {
  const { operation, unit, start } = placement ?? {};
  useEffect(() => {
    if (!operation || unit === undefined || start === undefined) return;
    if (unit === operation.unit && start === operation.start) return;
    const timer = setTimeout(() => onRest({ operation, unit, start }), REST_MS);
    return () => {
      clearTimeout(timer);
      onRest(null);
    };
  }, [operation, unit, start, onRest]);
}
