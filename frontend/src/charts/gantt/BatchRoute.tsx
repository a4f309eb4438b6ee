import { Button, CloseButton, Group, Text } from "@mantine/core";
import type { Gantt } from "../../api/types";
import { counted, shown } from "../../format/text";
import { follows, picks, type Selecting } from "../selection";
import { period } from "../time";
import { orderOf, orderTitle } from "./orders";
import { batchTitle, namedIn } from "./wording";

/** The selected batch's way through the plant, or a hint on how to select one. */
export function BatchRoute({ gantt, selection, onSelect }: { gantt: Gantt } & Selecting) {
  if (!selection) {
    return (
      <Text size="sm" c="dimmed" mt="xs" lh="26px">
        Click a bar to follow its batch through the plant. Hover for details; double-click to reset the zoom.
      </Text>
    );
  }
  const operations = gantt.operations.filter((operation) => follows(selection, operation));
  const route = selection.batch ? operations.toSorted((first, second) => first.start - second.start) : [];
  const [firstBatch] = selection.batches ?? [selection.batch];
  const order = firstBatch ? orderOf(gantt, { product: selection.product, batch: firstBatch }) : undefined;
  return (
    <Group role="status" aria-label="Selection" gap={6} mt="xs" mih={26}>
      <Text size="sm" fw={600} mr={4} style={{ overflowWrap: "anywhere" }}>
        {order && selection.batches ? orderTitle(order) : batchTitle(namedIn(gantt, selection))}
      </Text>
      {Object.entries(order?.attributes ?? {}).map(([name, text]) => (
        <Text key={name} size="sm" c="dimmed" mr={4} style={{ overflowWrap: "anywhere" }}>
          {name}: {text}
        </Text>
      ))}
      {!selection.batch && <Text size="sm">{counted(operations.length, "operation")}</Text>}
      {route.map((operation) => (
        <Button
          key={operation.task}
          size="compact-sm"
          fz="xs"
          fw={400}
          h="auto"
          mih={26}
          maw="100%"
          styles={{ label: { whiteSpace: "normal", overflowWrap: "anywhere", textAlign: "left", lineHeight: 1.3 } }}
          variant={picks(selection, operation) ? "filled" : "default"}
          aria-pressed={picks(selection, operation)}
          onClick={() => onSelect(operation)}
        >
          {operation.task ? `Task ${operation.task} on` : "On"} {operation.unit},{" "}
          {period(gantt, operation.start, operation.release)}
          {operation.size != null && `, size ${shown(operation.size)}`}
        </Button>
      ))}
      <CloseButton size="sm" aria-label="Clear the selection" onClick={() => onSelect(null)} />
    </Group>
  );
}
