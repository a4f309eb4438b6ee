import { shown } from "../format/text";

export type Range = readonly [start: number, end: number];

/** How a problem counts time. With an `origin`, times are shown as dates at the plant. */
export interface Clock {
  time_unit: string;
  origin?: string | null;
  time_zone?: string;
}

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const MILLISECONDS: Record<string, number> = { s: 1000, min: MINUTE, h: HOUR, d: DAY };
const STEPS = [
  ...[1, 5, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 7, 14, 28, 91, 364].map((count) => count * DAY),
];
const FIRST_MONDAY = 4 * DAY;
const DATE = new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", weekday: "short", day: "numeric", month: "short" });
const wallClocks = new Map<string, Intl.DateTimeFormat>();
// Each redraw of a chart spells the same few thousand moments, and asking for a zone's time is slow.
const spelt = new Map<string, [string, string]>();
const MOST_SPELT = 20_000;

/** What the plant's clocks show at an instant, as if that were a time in UTC. */
function wallTime(instant: number, timeZone = "UTC"): number {
  let format = wallClocks.get(timeZone);
  if (!format) {
    format = new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "medium" });
    wallClocks.set(timeZone, format);
  }
  return Date.parse(`${format.format(instant).replace(" ", "T")}Z`);
}

function instantOf(wall: number, timeZone?: string): number {
  const guess = 2 * wall - wallTime(wall, timeZone);
  return guess + wall - wallTime(guess, timeZone);
}

function timeOfDay(wall: number): string {
  return new Date(wall).toISOString().slice(11, 16);
}

export function unitLength(clock: Clock): number {
  return MILLISECONDS[clock.time_unit] ?? HOUR;
}

export function duration(clock: Clock, length: number): string {
  return `${shown(length)} ${clock.time_unit}`;
}

/** The offset of a time of day that comes twice as the clocks go back, such as +02:00. Otherwise nothing. */
function repeatedOffset(instant: number, timeZone?: string): string {
  const offsetAt = (at: number) => Math.round((wallTime(at, timeZone) - at) / MINUTE);
  const offset = offsetAt(instant);
  const isRepeated = [offsetAt(instant - DAY), offsetAt(instant + DAY)].some(
    (other) => other !== offset && offsetAt(instant + (offset - other) * MINUTE) === other,
  );
  return isRepeated ? `${offset < 0 ? "-" : "+"}${timeOfDay(Math.abs(offset) * MINUTE)}` : "";
}

/** The day and the time of day at the plant. */
function dayAndTime(clock: Clock, time: number): [string, string] {
  const instant = instantAt(clock, time);
  const key = `${instant} ${clock.time_zone}`;
  let parts = spelt.get(key);
  if (!parts) {
    const wall = wallTime(instant, clock.time_zone);
    parts = [DATE.format(wall), timeOfDay(wall) + repeatedOffset(instant, clock.time_zone)];
    if (spelt.size >= MOST_SPELT) spelt.clear();
    spelt.set(key, parts);
  }
  return parts;
}

export function moment(clock: Clock, time: number): string {
  return clock.origin ? dayAndTime(clock, time).join(" ") : duration(clock, time);
}

/** A dated moment in two lines, for an axis. */
export function momentTick(clock: Clock, time: number): string {
  return dayAndTime(clock, time).join("<br>");
}

/** A length of time in hours, whatever the problem counts in. */
export function inHours(clock: Clock, length: number): number {
  return (length * unitLength(clock)) / HOUR;
}

/** Documents hold six decimals. */
export function exact(time: number): number {
  return Math.round(time * 1e6) / 1e6;
}

export function instantAt(clock: Clock, time: number): number {
  return Date.parse(clock.origin ?? "") + Math.round((time * unitLength(clock)) / 1000) * 1000;
}

/** A time as the plant's clocks show it, such as 2027-03-01T06:00. */
export function localDate(clock: Clock, time: number): string {
  return new Date(wallTime(instantAt(clock, time), clock.time_zone)).toISOString().slice(0, 16);
}

/** The time of a document's number or date. A date without an offset is read on the plant's clocks. */
export function timeOf(clock: Clock, given: number | string): number {
  if (typeof given === "number") return given;
  const text = given.length > 10 ? given.replace(" ", "T") : `${given}T00:00`;
  const wall = Date.parse(`${text}Z`);
  const instant = Number.isNaN(wall) ? Date.parse(text) : instantOf(wall, clock.time_zone);
  return exact((instant - Date.parse(clock.origin ?? "")) / unitLength(clock));
}

export function period(clock: Clock, start: number, end: number): string {
  if (!clock.origin) return `${shown(start)} – ${moment(clock, end)}`;
  const [day, time] = dayAndTime(clock, end);
  return `${moment(clock, start)} – ${dayAndTime(clock, start)[0] === day ? time : `${day} ${time}`}`;
}

/**
 * At most `most` ticks across the range, at round times on the plant's clocks, and as many on each side for panning.
 * The axis itself stays in elapsed time, so that bars keep their length when the clocks change.
 */
export function dateTicks(clock: Clock & { origin: string }, [start, end]: Range, most: number) {
  const [origin, unit] = [Date.parse(clock.origin), unitLength(clock)];
  const span = (end - start) * unit;
  const step = STEPS.find((candidate) => span / candidate <= most) ?? Math.ceil(span / most / DAY) * DAY;
  const first = wallTime(origin + start * unit - span, clock.time_zone);
  const ticks: { time: number; text: string }[] = [];
  for (let wall = first - ((first - FIRST_MONDAY) % step); wall <= first + 3 * span + HOUR; wall += step) {
    const instant = instantOf(wall, clock.time_zone);
    if (wallTime(instant, clock.time_zone) !== wall) continue; // The clocks skip this time.
    const below =
      step < DAY ? timeOfDay(wall) + repeatedOffset(instant, clock.time_zone) : new Date(wall).getUTCFullYear();
    ticks.push({ time: (instant - origin) / unit, text: `${DATE.format(wall)}<br>${below}` });
  }
  return ticks;
}

/** Move a range to lie within 0 and `end`, and shrink it about its middle if it is wider than `widest`. */
export function confined([from, to]: Range, end: number, widest = end): Range {
  const span = Math.min(Math.max(to - from, end * 1e-9), widest, end);
  const start = Math.min(Math.max((from + to - span) / 2, 0), end - span);
  return [start, start + span];
}

export function scaled([start, end]: Range, factor: number): Range {
  const [middle, half] = [(start + end) / 2, ((end - start) / 2) * factor];
  return [middle - half, middle + half];
}

/** A stretch to load around a range. Nearby ranges share it, so that a small pan needs no request. */
export function surroundings([start, end]: Range): { start: number; end: number } {
  const tile = 2 ** Math.ceil(Math.log2(end - start) - 1e-9);
  const first = Math.floor(start / tile);
  return { start: Math.max(0, (first - 0.5) * tile), end: (first + 2.5) * tile };
}
