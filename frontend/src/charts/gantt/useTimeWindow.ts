import { useMemo, useState } from "react";
import { confined, type Range } from "../time";

export interface TimeWindow {
  range: Range;
  end: number;
  /** The widest range that may be shown: less than `end` when a schedule is too large to load at once. */
  widest: number;
  /** Null goes back to the first view. */
  show: (range: Range | null) => void;
  drag: "zoom" | "pan";
  setDrag: (drag: "zoom" | "pan") => void;
}

/** The stretch of time on view. Until the user zooms, it follows a schedule that shrinks as the search goes on. */
export function useTimeWindow(makespan: number, widest = makespan, first = widest): TimeWindow {
  const [chosen, show] = useState<Range | null>(null);
  const [drag, setDrag] = useState<"zoom" | "pan">("zoom");
  return useMemo(() => {
    const end = makespan || 1;
    return { range: confined(chosen ?? [0, first || end], end, widest || end), end, widest, show, drag, setDrag };
  }, [chosen, makespan, widest, first, drag]);
}
