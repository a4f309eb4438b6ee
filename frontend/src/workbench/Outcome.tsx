import { ActionIcon, Group, Loader, Paper, Text } from "@mantine/core";
import { Ban, Redo2, Undo2 } from "lucide-react";
import { refusedWith } from "../api/client";
import type { RecipeProblem, Result } from "../api/types";
import { Difference } from "../compare/Difference";
import { figuresOf, written } from "../compare/figures";
import { IconButton } from "../components/IconButton";
import { timeUnit } from "../plans/facts";
import { type Bench, disruptionsIn } from "./useBench";
import classes from "./workbench.module.css";

const HEADLINES = ["Weighted tardiness", "Cycle time", "Makespan", "Late orders"];

interface Props {
  problem: RecipeProblem;
  result: Result;
  bench: Bench;
  isMoving: boolean;
  error: Error | null;
}

/** Undo and redo, what the last step did, and the figures beside those of the schedule that the work began with. */
export function Outcome({ problem, result, bench, isMoving, error }: Props) {
  const { work } = bench;
  const before = figuresOf(problem, result);
  const figures = figuresOf(problem, work.moved ?? result).filter(({ name }) => HEADLINES.includes(name));
  const isDisrupted = disruptionsIn(work).length > 0;
  return (
    <Paper px="sm" py={6} className={classes.outcome} data-refused={Boolean(error)} display="flex">
      <Group gap="sm" wrap="nowrap" flex={1}>
        <ActionIcon.Group>
          <IconButton label="Undo" icon={Undo2} disabled={!bench.isChanged || isMoving} onClick={bench.undo} />
          <IconButton label="Redo" icon={Redo2} disabled={!bench.canRedo || isMoving} onClick={bench.redo} />
        </ActionIcon.Group>
        {isMoving && <Loader size={16} />}
        {error && <Ban size={18} color="var(--mantine-color-error)" style={{ flex: "none" }} />}
        <Text size="sm" lh={1.35} flex={1} role="status" aria-label="Last step" style={{ overflowWrap: "anywhere" }}>
          {error ? (
            <>
              <b>{refusedWith(error, 409) ? "Not possible." : "Nothing was moved."}</b> {error.message}
            </>
          ) : (
            <>
              {work.step ? `${work.step}.` : "No changes yet."}{" "}
              {isDisrupted && <b>Reschedule to work the changes in.</b>}
            </>
          )}
        </Text>
        <Group gap="md" justify="end" maw="50%" style={{ rowGap: 0 }}>
          {figures.map((figure) => (
            <div key={figure.name}>
              <Text size="xs" c="dimmed">
                {figure.name}
              </Text>
              <Group gap={6} wrap="nowrap">
                <Text fw={650} lh="22px">
                  {written(figure, figure.value, timeUnit(problem))}
                </Text>
                <Difference
                  figure={figure}
                  from={before.find(({ name }) => name === figure.name)?.value}
                  timeUnit={timeUnit(problem)}
                />
              </Group>
            </div>
          ))}
        </Group>
      </Group>
    </Paper>
  );
}
