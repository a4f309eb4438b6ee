import { Badge, Button, Group, NativeSelect, Paper, Stack, Text, Title } from "@mantine/core";
import { MousePointerClick, Pin, PinOff, RotateCcw } from "lucide-react";
import { type ReactNode, useState } from "react";
import { ForPlanners } from "../access/roles";
import type { Gantt, GanttOperation } from "../api/types";
import { operationName } from "../charts/gantt/wording";
import { duration, moment, period } from "../charts/time";
import { Empty } from "../components/Empty";
import type { Placement } from "./placing";
import { TimeField } from "./TimeField";
import { useResting } from "./useResting";

interface Props {
  gantt: Gantt;
  operation: GanttOperation;
  units: Record<string, number>;
  hasStarted: boolean;
  isPinned: boolean;
  onMove: (placement: Placement) => void;
  onConsider: (placement: Placement | null) => void;
  onPin: () => void;
  /** Absent if the batch is already given up. */
  onGiveUp?: () => void;
  children: ReactNode;
}

export function NothingSelected() {
  return (
    <Paper p="md">
      <Empty icon={MousePointerClick} title="Select an operation">
        Click a bar to see why it starts when it does, to pin it, or to give it an exact time.
      </Empty>
    </Paper>
  );
}

/** The selected operation, and what can be done to it. */
export function Inspector(props: Props) {
  const { gantt, operation, hasStarted, isPinned, onPin, onGiveUp, children } = props;
  const { product, unit, start, release, order, due } = operation;
  return (
    <Paper component="section" aria-label="Selected operation" p="md" style={{ overflowWrap: "anywhere" }}>
      <Stack gap="sm">
        <div>
          <Group justify="space-between" gap="xs" wrap="nowrap" align="start">
            <Title order={2} lineClamp={4} title={operationName(operation)}>
              {operationName(operation)}
            </Title>
            {hasStarted ? (
              <Badge color="gray" miw="max-content">
                Started
              </Badge>
            ) : (
              <ForPlanners>
                <Button
                  size="compact-sm"
                  flex="none"
                  variant={isPinned ? "filled" : "default"}
                  leftSection={isPinned ? <PinOff size={14} /> : <Pin size={14} />}
                  onClick={onPin}
                >
                  {isPinned ? "Unpin" : "Pin"}
                </Button>
              </ForPlanners>
            )}
          </Group>
          <Text size="sm">
            {unit}, {period(gantt, start, release)}
          </Text>
          <Text size="sm" c="dimmed">
            {[product, order && `Order ${order}`, due != null && `Due ${moment(gantt, due)}`]
              .filter(Boolean)
              .join(" · ")}
          </Text>
        </div>
        {!hasStarted && !isPinned && (
          <ForPlanners>
            <MoveForm key={`${operationName(operation)} ${unit} ${start}`} {...props} />
          </ForPlanners>
        )}
        {hasStarted && onGiveUp && (
          <ForPlanners>
            <Button size="xs" variant="default" leftSection={<RotateCcw size={14} />} onClick={onGiveUp}>
              Make the batch again
            </Button>
          </ForPlanners>
        )}
        {children}
      </Stack>
    </Paper>
  );
}

function MoveForm({ gantt, operation, units, onMove, onConsider }: Props) {
  const [unit, setUnit] = useState(operation.unit);
  const [start, setStart] = useState<number | null>(operation.start);
  useResting(start === null ? null : { operation, unit, start }, onConsider);
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        if (start !== null) onMove({ operation, unit, start });
      }}
    >
      <Group gap="xs" align="end">
        <NativeSelect
          size="xs"
          label="Unit"
          flex="1 1 240px"
          miw={0}
          value={unit}
          data={Object.entries(units).map(([value, time]) => ({ value, label: `${value} (${duration(gantt, time)})` }))}
          onChange={({ target }) => setUnit(target.value)}
        />
        <div style={{ flex: "1 1 170px" }}>
          <TimeField size="xs" label="Start" clock={gantt} value={start} onChange={setStart} />
        </div>
        <Button
          type="submit"
          size="xs"
          variant="default"
          disabled={start === null || (start === operation.start && unit === operation.unit)}
        >
          Move
        </Button>
      </Group>
    </form>
  );
}
