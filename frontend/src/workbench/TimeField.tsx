import { NumberInput, TextInput } from "@mantine/core";
import { useState } from "react";
import { type Clock, localDate, moment, timeOf } from "../charts/time";

interface Props {
  label: string;
  clock: Clock;
  value: number | null;
  /** Gets null while the field holds no time. */
  onChange: (time: number | null) => void;
  required?: boolean;
  description?: string;
  size?: string;
}

/** A date on the plant's clocks, or a number where the plan has no start. `value` is read only at first. */
export function TimeField({ clock, value, onChange, ...rest }: Props) {
  const [typed, setTyped] = useState(value === null ? "" : clock.origin ? localDate(clock, value) : value);
  function type(text: string | number) {
    setTyped(text);
    const time = clock.origin ? timeOf(clock, text) : Number(text);
    onChange(text !== "" && time >= 0 ? time : null);
  }
  if (!clock.origin) {
    const suffix = ` ${clock.time_unit}`;
    return <NumberInput {...rest} hideControls allowNegative={false} suffix={suffix} value={typed} onChange={type} />;
  }
  return (
    <TextInput
      {...rest}
      type="datetime-local"
      min={localDate(clock, 0)}
      value={typed}
      error={typed !== "" && timeOf(clock, typed) < 0 && `The plan starts on ${moment(clock, 0)}.`}
      onChange={({ target }) => type(target.value)}
    />
  );
}
