import { NumberInput, type NumberInputProps, TextInput } from "@mantine/core";
import { useState } from "react";
import { useMayPlan } from "../access/roles";

interface NumberProps extends Omit<NumberInputProps, "value" | "onChange"> {
  label: string;
  value: number | null | undefined;
  /** Gets undefined for an empty field. */
  onChange: (value: number | undefined) => void;
}

/** A number in a table. Text on its way to a number, such as "0.", stays as typed. */
export function NumberField({ label, value, onChange, ...rest }: NumberProps) {
  const [typed, setTyped] = useState<string | number | null>(null);
  return (
    <NumberInput
      size="xs"
      aria-label={label}
      hideControls
      readOnly={!useMayPlan()}
      allowNegative={false}
      value={typed ?? value ?? ""}
      onChange={(text) => {
        const number = text === "" || Number.isNaN(Number(text)) ? undefined : Number(text);
        setTyped(typeof text === "string" ? text : null);
        if (number !== (value ?? undefined)) onChange(number);
      }}
      onBlur={() => setTyped(null)}
      {...rest}
    />
  );
}

interface NameProps {
  label: string;
  value: string;
  error?: string;
  onChange: (name: string) => void;
}

/** A name changes when the user leaves the field, so that what refers to it never follows a half-typed one. */
export function NameField({ label, value, error, onChange }: NameProps) {
  const [typed, setTyped] = useState<string | null>(null);
  return (
    <TextInput
      size="xs"
      aria-label={label}
      readOnly={!useMayPlan()}
      value={typed ?? value}
      error={error}
      onChange={({ target }) => setTyped(target.value)}
      onKeyDown={({ key, currentTarget }) => key === "Enter" && currentTarget.blur()}
      onBlur={() => {
        if (typed !== null && typed !== value) onChange(typed);
        setTyped(null);
      }}
    />
  );
}
