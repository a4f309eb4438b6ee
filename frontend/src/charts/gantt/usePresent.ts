import { useInterval } from "@mantine/hooks";
import { useState } from "react";
import type { Gantt } from "../../api/types";
import { unitLength } from "../time";

const MINUTE = 60_000;
// Until then, the moment of a reschedule still passes for the present.
const FRESH = 15 * MINUTE;

/** The time on the plant's clocks, if it lies within a dated chart and well after the `now` that it was made for. */
export function usePresent(gantt: Gantt | undefined, now: number): number | undefined {
  const [instant, setInstant] = useState(Date.now);
  useInterval(() => setInstant(Date.now()), MINUTE, { autoInvoke: true });
  if (!gantt?.origin) return undefined;
  const present = (instant - Date.parse(gantt.origin)) / unitLength(gantt);
  const earliest = now > 0 ? now + FRESH / unitLength(gantt) : 0;
  return present > earliest && present <= gantt.end ? present : undefined;
}
