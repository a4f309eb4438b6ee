import { Button, Group, MultiSelect, NumberInput, SimpleGrid, Stack, Text, TextInput } from "@mantine/core";
import { useState } from "react";
import type { components } from "../api/schema";
import { shortening } from "../charts/shortening";

export type Choices = components["schemas"]["ExportChoices"];

/** What to hand out: days in a dated plan, and otherwise times. What is empty sets no limit. */
export interface Scope {
  from: string | number;
  until: string | number;
  vessels: string[];
}

export const EVERYTHING: Scope = { from: "", until: "", vessels: [] };

export function queryOf({ from, until, vessels }: Scope, { first_day }: Choices): string[][] {
  const limits = first_day ? { first_day: from, last_day: until } : { start: from, end: until };
  return [
    ...Object.entries(limits).flatMap(([key, value]) => (value === "" ? [] : [[key, String(value)]])),
    ...vessels.map((name) => ["unit", name]),
  ];
}

/** Why this scope holds nothing, if it does. */
export function faultOf({ from, until }: Scope, { first_day, last_day, start, end }: Choices): string | undefined {
  if (first_day && last_day) {
    if (from && until && until < from) return "The last day is before the first.";
    const isOutside = (from && from > last_day) || (until && until < first_day);
    return isOutside ? "The schedule has nothing on those days." : undefined;
  }
  const isEmpty = Math.max(Number(from), start) >= Math.min(until === "" ? end : Number(until), end);
  return isEmpty && (from !== "" || until !== "") ? "The schedule has nothing between those times." : undefined;
}

function dayAfter(day: string): string {
  return new Date(Date.parse(day) + 86_400_000).toISOString().slice(0, 10);
}

interface Props {
  choices: Choices;
  scope: Scope;
  onChange: (scope: Scope) => void;
}

export function ScopeFields({ choices, scope, onChange }: Props) {
  const short = shortening(choices.vessels, 34);
  const fault = faultOf(scope, choices);
  return (
    <Stack gap={6}>
      {choices.first_day ? <Days {...{ choices, scope, onChange }} /> : <Times {...{ choices, scope, onChange }} />}
      {fault && (
        <Text size="xs" c="var(--mantine-color-error)" role="alert">
          {fault}
        </Text>
      )}
      <MultiSelect
        size="xs"
        label="Units and tanks"
        placeholder={scope.vessels.length ? "" : "All"}
        searchable
        clearable
        clearButtonProps={{ "aria-label": "Take all units and tanks", "aria-hidden": false }}
        comboboxProps={{ withinPortal: false }}
        data={choices.vessels.map((value) => ({ value, label: short(value) }))}
        value={scope.vessels}
        onChange={(vessels) => onChange({ ...scope, vessels })}
      />
    </Stack>
  );
}

function Days({ choices: { first_day, last_day, today }, scope, onChange }: Props) {
  const [resets, setResets] = useState(0);
  const limits = { min: first_day ?? "", max: last_day ?? "" };
  const near = today ? Object.entries({ Today: today, Tomorrow: dayAfter(today) }) : [];
  const presets = [["All days", ""], ...near.filter(([, day]) => limits.min <= day && day <= limits.max)] as const;
  const field = (label: string, key: "from" | "until", otherwise: string) => (
    <TextInput
      size="xs"
      type="date"
      label={label}
      {...limits}
      // Left to the browser while it is typed in: a half-typed date reads as empty, and must not snap back.
      key={`${key} ${resets}`}
      defaultValue={scope[key] || otherwise}
      onChange={({ target }) => onChange({ ...scope, [key]: target.value })}
    />
  );
  function choose(day: string) {
    setResets(resets + 1);
    onChange({ ...scope, from: day, until: day });
  }
  return (
    <>
      <SimpleGrid cols={2} spacing="xs">
        {field("First day", "from", limits.min)}
        {field("Last day", "until", limits.max)}
      </SimpleGrid>
      <Group gap={4}>
        {presets.map(([label, day]) => (
          <Button
            key={label}
            size="compact-xs"
            variant={scope.from === day && scope.until === day ? "light" : "subtle"}
            onClick={() => choose(day)}
          >
            {label}
          </Button>
        ))}
      </Group>
    </>
  );
}

function Times({ choices: { start, end, time_unit }, scope, onChange }: Props) {
  const field = (label: string, key: "from" | "until", otherwise: number) => (
    <NumberInput
      size="xs"
      label={`${label} (${time_unit})`}
      placeholder={String(otherwise)}
      allowNegative={false}
      hideControls
      value={scope[key]}
      onChange={(value) => onChange({ ...scope, [key]: value })}
    />
  );
  return (
    <SimpleGrid cols={2} spacing="xs">
      {field("From", "from", start)}
      {field("Until", "until", end)}
    </SimpleGrid>
  );
}
