import { useMemo, useState } from "react";
import { confined, type Range } from "../time";

export interface TimeWindow {
  range: Range;
  start: number;
  end: number;
  /** The widest range that may be shown: less than the whole when a schedule is too large to load at once. */
  widest: number;
  /** Null goes back to the first view. */
  show: (range: Range | null) => void;
  drag: "zoom" | "pan";
  setDrag: (drag: "zoom" | "pan") => void;
}

/** A schedule's end, or its start and end. A plant's current schedule may begin long after time 0. */
export type Extent = number | { start?: number; end: number };

/** The stretch of time on view. Until the user zooms, it follows a schedule that shrinks as the search goes on. */
export function useTimeWindow(extent: Extent, widest = 0, first = widest): TimeWindow {
  const { start = 0, end: last } = typeof extent === "number" ? { end: extent } : extent;
  const [chosen, show] = useState<Range | null>(null);
  const [drag, setDrag] = useState<"zoom" | "pan">("zoom");
  return useMemo(() => {
    const end = last > start ? last : start + 1;
    const most = widest || end - start;
    const [from, to] = chosen ?? [start, start + (first || most)];
    const [left, right] = confined([from - start, to - start], end - start, most);
    return { range: [start + left, start + right], start, end, widest: most, show, drag, setDrag };
  }, [chosen, start, last, widest, first, drag]);
}
