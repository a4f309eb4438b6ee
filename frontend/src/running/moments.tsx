import { TextInput, type TextInputProps } from "@mantine/core";
import { type Clock, instantAt, localDate, timeOf, unitLength } from "../charts/time";
import { rounded } from "../format/text";

/** A time as a `MomentField` holds it: on the plant's clocks, or as a number where the plan has no start. */
export function typedOf(clock: Clock, time: number | null | undefined): string {
  if (time == null) return "";
  return clock.origin ? localDate(clock, time) : String(time);
}

/** A time for a request. A date still means the same if someone moves the plan's start meanwhile. */
export function momentOf(clock: Clock, time: number): string | number {
  return clock.origin ? new Date(instantAt(clock, time)).toISOString() : time;
}

/** What was typed, for a request. An empty field is null. */
export function sentOf(clock: Clock, typed: string): string | number | null {
  if (!typed) return null;
  return momentOf(clock, clock.origin ? timeOf(clock, typed) : Number(typed));
}

export function minutesOf(clock: Clock, length: number): number {
  return (length * unitLength(clock)) / 60_000;
}

/** A length of time as people say it. */
export function spoken(clock: Clock, length: number): string {
  const minutes = Math.abs(minutesOf(clock, length));
  if (minutes < 1) return `${Math.round(minutes * 60)} s`;
  const whole = Math.round(minutes);
  if (whole < 60) return `${whole} min`;
  if (whole >= 72 * 60) return `${rounded(Math.round(whole / 144) / 10)} days`;
  return `${Math.floor(whole / 60)} h${whole % 60 ? ` ${whole % 60} min` : ""}`;
}

interface Props extends Omit<TextInputProps, "onChange"> {
  clock: Clock;
  value: string;
  onChange: (typed: string) => void;
}

/** It takes dates before the plan's start too, as the plant has a past. */
export function MomentField({ clock, onChange, ...rest }: Props) {
  const kind = clock.origin
    ? { type: "datetime-local", min: "1970-01-02T00:00", max: "2199-12-30T00:00" }
    : { type: "number", min: 0, step: "any", rightSection: clock.time_unit };
  return <TextInput {...kind} {...rest} onChange={({ target }) => onChange(target.value)} />;
}
