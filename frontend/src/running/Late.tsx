import { Paper, SimpleGrid, Text } from "@mantine/core";
import { LATE } from "../charts/colours";
import { moment } from "../charts/time";
import { shown } from "../format/text";
import type { Dispatched, PlantState } from "./data";
import { spoken } from "./moments";
import { delayOf, nameOf } from "./operations";

const NAMED = 4;

/** What a planner asks each morning: what is running, what is behind, and which orders will be late. */
export function Late({ state, operations }: { state: PlantState; operations: Dispatched[] }) {
  const running = operations
    .filter((operation) => operation.state === "running")
    .map((operation) => `${nameOf(operation)} on ${operation.unit}, until ${moment(state, operation.end)}`);
  const behind = operations.flatMap((operation) => {
    const delay = delayOf(operation, state);
    return delay ? [`${nameOf(operation)} ${delay}`] : [];
  });
  const late = state.orders
    .filter(
      ({ status, batches, batches_made }) =>
        status !== "cancelled" && status !== "complete" && batches_made < (batches ?? 0),
    )
    .map(({ id, due, lateness }) => ({
      id,
      by: lateness ?? (due == null ? 0 : state.now - due),
      isKnown: lateness != null,
    }))
    .filter(({ by }) => by > 0)
    .sort((first, second) => second.by - first.by)
    .map(({ id, by, isKnown }) => `${id} by ${isKnown ? "" : "at least "}${spoken(state, by)}`);
  return (
    <Paper component="section" aria-label="At a glance" px="md" py="sm">
      <SimpleGrid cols={{ base: 1, sm: 3 }} spacing="md" verticalSpacing="xs">
        <Count label="Running" lines={running} />
        <Count label="Behind the schedule" lines={behind} warns />
        <Count label="Orders running late" lines={late} warns />
      </SimpleGrid>
    </Paper>
  );
}

function Count({ label, lines, warns }: { label: string; lines: string[]; warns?: boolean }) {
  const more = lines.length > NAMED ? [`and ${shown(lines.length - NAMED)} more`] : [];
  return (
    <dl style={{ margin: 0, overflowWrap: "anywhere" }}>
      <Text component="dt" size="sm" c="dimmed">
        {label}
      </Text>
      <Text component="dd" aria-label={label} fz={26} fw={650} lh={1.25} c={warns && lines.length ? LATE : undefined}>
        {shown(lines.length)}
      </Text>
      {[...lines.slice(0, NAMED), ...more].map((line) => (
        <Text key={line} component="dd" size="xs">
          {line}
        </Text>
      ))}
    </dl>
  );
}
