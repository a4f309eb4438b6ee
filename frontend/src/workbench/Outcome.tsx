import { ActionIcon, Group, Loader, Paper, Text } from "@mantine/core";
import { useMediaQuery } from "@mantine/hooks";
import { Ban, Redo2, Undo2 } from "lucide-react";
import { refusedWith } from "../api/client";
import type { RecipeProblem, Result } from "../api/types";
import { Difference } from "../compare/Difference";
import { figuresOf, written } from "../compare/figures";
import { IconButton } from "../components/IconButton";
import { plainMessage } from "../components/plain";
import { timeUnit } from "../plans/facts";
import { type Bench, disruptionsIn } from "./useBench";
import { knockOn, type Preview } from "./useMoves";
import classes from "./workbench.module.css";

const HEADLINES = ["Weighted tardiness", "Cycle time", "Makespan", "Late orders"];

type Figures = Pick<Result, "objective" | "report">;

interface Props {
  problem: RecipeProblem;
  solved: Figures;
  present: Figures;
  bench: Bench;
  preview: Preview | null;
  isMoving: boolean;
  error: Error | null;
}

/**
 * Undo and redo, what the last step did, and the figures beside those of the schedule that the work began with.
 * While a move is being considered, it shows what that would do, beside the schedule as it stands.
 */
export function Outcome({ problem, solved, present, bench, preview, isMoving, error }: Props) {
  const before = figuresOf(problem, preview ? present : solved);
  const figures = figuresOf(problem, preview?.moved ?? present).filter(({ name }) => HEADLINES.includes(name));
  const refusal = preview ? preview.refusal : error;
  const isWaiting = isMoving || Boolean(preview && !preview.moved && !preview.refusal);
  const lines = useMediaQuery("(width < 62em)") ? 3 : 2;
  return (
    <Paper
      px="sm"
      py={6}
      className={classes.outcome}
      data-previewing={Boolean(preview)}
      data-refused={Boolean(refusal)}
    >
      <ActionIcon.Group>
        <IconButton label="Undo" icon={Undo2} disabled={!bench.isChanged || isMoving} onClick={bench.undo} />
        <IconButton label="Redo" icon={Redo2} disabled={!bench.canRedo || isMoving} onClick={bench.redo} />
      </ActionIcon.Group>
      {isWaiting && <Loader size={16} />}
      {refusal && <Ban size={18} color="var(--mantine-color-error)" style={{ flex: "none" }} />}
      <div className={classes.status}>
        {/* Cut short, so that the chart below holds still. A refused move then gives its reason in full. */}
        <Text
          size="sm"
          lh={1.35}
          lineClamp={refusal && !preview ? undefined : lines}
          role="status"
          aria-label="Last step"
        >
          <Status {...{ bench, preview, refusal }} />
        </Text>
      </div>
      <Group gap="sm" wrap="nowrap" align="start" className={classes.figures}>
        {figures.map((figure) => (
          <div key={figure.name} style={{ whiteSpace: "nowrap" }}>
            <Text size="xs" c="dimmed">
              {figure.name}
            </Text>
            <div className={classes.value}>
              <Text fw={650} lh="22px">
                {written(figure, figure.value, timeUnit(problem))}
              </Text>
              <Difference
                figure={figure}
                from={before.find(({ name }) => name === figure.name)?.value}
                timeUnit={timeUnit(problem)}
              />
            </div>
          </div>
        ))}
      </Group>
    </Paper>
  );
}

function Status({ bench: { work }, preview, refusal }: Pick<Props, "bench" | "preview"> & { refusal: Error | null }) {
  if (refusal) {
    const [ruledOut, failed] = preview
      ? ["Not there.", "Its effect is not known."]
      : ["Not possible.", "Nothing was moved."];
    return (
      <>
        <b>{refusedWith(refusal, 409) ? ruledOut : failed}</b> {plainMessage(refusal.message)}
      </>
    );
  }
  if (preview) {
    return (
      <>
        <b>If it goes there:</b> {preview.moved ? `${knockOn(preview.moved, preview.placement)}.` : "…"}
      </>
    );
  }
  return (
    <>
      {disruptionsIn(work).length > 0 && <b>Reschedule to work the changes in. </b>}
      {work.step ? `${work.step}.` : "No changes yet."}
    </>
  );
}
