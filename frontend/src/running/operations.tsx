import { Badge } from "@mantine/core";
import type { Clock } from "../charts/time";
import type { Dispatched } from "./data";
import { minutesOf, spoken } from "./moments";

/** Less than this is no delay worth a planner's attention. */
export const GRACE_MINUTES = 5;

const STATES: Record<Dispatched["state"], [label: string, colour: string]> = {
  planned: ["Planned", "gray"],
  running: ["Running", "brand"],
  done: ["Done", "teal"],
  held: ["Held", "orange"],
  scrapped: ["Scrapped", "red"],
  given_up: ["Given up", "red"],
};

export function StateBadge({ state, size }: { state: Dispatched["state"]; size?: string }) {
  const [label, colour] = STATES[state];
  return (
    <Badge color={colour} size={size} miw="max-content">
      {label}
    </Badge>
  );
}

export function batchOf({ order, batch }: Pick<Dispatched, "order" | "batch">): string {
  return `${order}/${batch}`;
}

export function nameOf(operation: Dispatched): string {
  return `${batchOf(operation)} ${operation.task}`;
}

export function identityOf({ order, batch, task }: Dispatched) {
  return { order, batch, task };
}

/** Why an operation needs attention now, or null if it does not. */
export function delayOf({ state, start, end }: Dispatched, clock: Clock & { now: number }): string | null {
  const isPast = (time: number) => minutesOf(clock, clock.now - time) > GRACE_MINUTES;
  if (state === "planned" && isPast(start)) return `should have started ${spoken(clock, clock.now - start)} ago`;
  if (state === "running" && isPast(end)) return `should have ended ${spoken(clock, clock.now - end)} ago`;
  return state === "held" ? "is held" : null;
}

/** How the latest reported time lies against the planned one. */
export function deviationOf({ state, planned, actual }: Dispatched, clock: Clock): string {
  if (!planned || !actual) return "";
  const key = actual.end == null ? "start" : "end";
  const was = actual[key];
  const meant = planned[key];
  if (was == null || meant == null) return "";
  const verb = key === "start" ? "Began" : state === "running" ? "Ends" : "Ended";
  const elsewhere = actual.unit === planned.unit ? "" : `, planned on ${planned.unit}`;
  if (Math.abs(minutesOf(clock, was - meant)) < 1) return `On time${elsewhere}`;
  return `${verb} ${spoken(clock, was - meant)} ${was > meant ? "late" : "early"}${elsewhere}`;
}
