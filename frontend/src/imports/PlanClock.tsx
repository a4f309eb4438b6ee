import { Button, Group, Paper, Select, Text, TextInput } from "@mantine/core";
import type { Preview } from "../api/types";
import type { Answers } from "../grid/Questions";
import { type AnswerChanges, isBeforeToday } from "./answers";

const ZONES = Intl.supportedValuesOf("timeZone");

interface Props {
  preview: Preview;
  given: Answers;
  /** The start that the plan had, if it has passed and another is proposed. */
  passedStart?: string;
  showsStart: boolean;
  showsZone: boolean;
  onChange: (changes: AnswerChanges) => void;
}

const inField = (start: string) => start.replace(/^[\d-]{10}$/, "$&T00:00").slice(0, 16);

/** When the plan starts, and for a new plant by which clocks. */
export function PlanClock({ preview, given, passedStart, showsStart, showsZone, onChange }: Props) {
  const start = /^\d/.test(given.start ?? "") ? (given.start ?? "") : (preview.start ?? "");
  const zone = given.time_zone ?? preview.time_zone ?? "UTC";
  const was = passedStart && inField(passedStart).replace("T", " ");
  const isMoved = passedStart !== undefined && start !== passedStart;
  return (
    <Paper p="sm">
      <Group gap="xs" align="end">
        {showsStart && (
          <>
            <TextInput
              size="xs"
              type="datetime-local"
              label="The plan starts"
              value={inField(start)}
              onChange={({ target }) => target.value && onChange({ start: target.value })}
            />
            <Button size="xs" variant="default" onClick={() => onChange({ start: "today" })}>
              Today
            </Button>
            <Button size="xs" variant="default" onClick={() => onChange({ start: "monday" })}>
              Monday
            </Button>
            {isMoved && (
              <Button size="xs" variant="default" onClick={() => onChange({ start: passedStart })}>
                Keep {was}
              </Button>
            )}
          </>
        )}
        {showsZone && (
          <Select
            size="xs"
            label="Time zone"
            searchable
            allowDeselect={false}
            data={[...new Set([zone, "UTC", ...ZONES])]}
            value={zone}
            onChange={(name) => name && onChange({ time_zone: name })}
          />
        )}
        {showsStart && start && isBeforeToday(start) ? (
          <Text size="sm" c="orange.9" mb={4}>
            That has passed, so work may be scheduled in the past.
          </Text>
        ) : (
          isMoved && (
            <Text size="sm" c="dimmed" mb={4}>
              Its old start has passed, so the new orders get a new one.
            </Text>
          )
        )}
      </Group>
    </Paper>
  );
}
