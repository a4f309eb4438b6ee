import { Alert, Button, Checkbox, Grid, Kbd, Stack, Text } from "@mantine/core";
import { useHotkeys } from "@mantine/hooks";
import { RefreshCw, Save } from "lucide-react";
import { type ReactNode, useState } from "react";
import { ForPlanners, useMayPlan } from "../access/roles";
import type { Gantt, GanttOperation, Job, Operation, OperationId, RecipeProblem, Report, Result } from "../api/types";
import { fixedIn, keyOf } from "../charts/gantt/FixedMarks";
import type { Around } from "../charts/gantt/Overlay";
import { usePresent } from "../charts/gantt/usePresent";
import { useTimeWindow } from "../charts/gantt/useTimeWindow";
import { batchName, operationName } from "../charts/gantt/wording";
import { Key } from "../charts/Legend";
import { follows, picks, useSelection } from "../charts/selection";
import { Failure } from "../components/Failure";
import { PageHeader } from "../components/PageHeader";
import { Breaches } from "../jobs/recipes/Breaches";
import { ScheduleSection } from "../jobs/recipes/ScheduleSection";
import { Disruptions } from "./Disruptions";
import { DragSurface } from "./DragSurface";
import { Inspector, NothingSelected } from "./Inspector";
import { BreakdownMarks, ChainMarks, PreviewMarks } from "./marks";
import { Notes } from "./Notes";
import { Outcome } from "./Outcome";
import { idOf, unitsFor } from "./placing";
import { Reasons, useReasons } from "./Reasons";
import { RescheduleDialog } from "./RescheduleDialog";
import { SaveDialog } from "./SaveDialog";
import { useBench } from "./useBench";
import { useDrawn, useMoves } from "./useMoves";
import classes from "./workbench.module.css";

interface Props {
  job: Job;
  problem: RecipeProblem;
  result: Result;
  report: Report;
  solved: Gantt;
  /** How the schedule stands to the plant as it is. */
  notice?: ReactNode;
}

export function Workbench({ job, problem, result, report, solved, notice }: Props) {
  const mayPlan = useMayPlan();
  const operations = result.operations as Operation[];
  const bench = useBench(job, operations, fixedIn(problem, solved));
  const { work } = bench;
  const { drawn, isBehind, error: drawingError, retry } = useDrawn(job.id, work);
  const gantt = drawn?.gantt ?? solved;
  const breaches = (drawn ?? result).breaches ?? [];
  // There is room to drag past the end, and the axis holds still until a move needs more.
  const { start = 0 } = solved;
  const view = useTimeWindow({ start, end: start + Math.max(1.1 * (solved.end - start), 1.02 * (gantt.end - start)) });
  const present = usePresent(gantt, work.now);
  const selecting = useSelection();
  const { selection } = selecting;
  const selected = selection?.batch ? gantt.operations.find((each) => picks(selection, each)) : undefined;
  const isPinned = Boolean(selected && work.pinned.some((pin) => keyOf(pin) === keyOf(selected)));
  const [open, setOpen] = useState<"save" | "reschedule" | null>(null);
  const shared = { jobId: job.id, gantt, problem, bench };

  const [repairs, setRepairs] = useState(true);
  const { place, consider, pending, preview, refusal } = useMoves(job.id, bench, gantt, operations, repairs);
  const isBusy = Boolean(pending) || isBehind;
  const reasons = useReasons(job.id, work, selected, isBusy);
  useHotkeys(
    pending || open
      ? []
      : [
          ["mod+Z", bench.undo],
          ["mod+shift+Z", bench.redo],
          ["mod+Y", bench.redo],
        ],
  );

  function select(wanted: OperationId | null) {
    const operation = wanted && gantt.operations.find((each) => keyOf(each) === keyOf(wanted));
    if (operation === selected) return;
    selecting.onSelect(operation ?? null);
    const [from, to] = view.range;
    if (operation && (operation.release < from || operation.start > to)) {
      view.show([operation.start - (to - from) / 2, operation.start + (to - from) / 2]);
    }
  }

  function hasStarted({ start, state }: GanttOperation) {
    return start < work.now || state != null;
  }

  function pin() {
    if (!selected || !mayPlan || isBusy || hasStarted(selected)) return;
    const others = work.pinned.filter((each) => keyOf(each) !== keyOf(selected));
    const pinned = isPinned ? others : [...others, idOf(selected)];
    bench.change(`${isPinned ? "Unpinned" : "Pinned"} ${operationName(selected)}`, { pinned });
  }

  function giveUp(operation: GanttOperation) {
    bench.change(`Gave up ${batchName(operation)}`, { failed: [...work.failed, idOf(operation)] });
  }

  const around: Around = (scale, plot) => (
    <DragSurface
      {...{ scale, gantt, problem, selected }}
      now={work.now}
      pending={pending}
      marks={
        <>
          {reasons.data && <ChainMarks scale={scale} gantt={gantt} reasons={reasons.data} />}
          <BreakdownMarks scale={scale} gantt={gantt} breakdowns={work.breakdowns} />
          {preview?.moved && <PreviewMarks scale={scale} gantt={gantt} changes={preview.moved.changes} />}
        </>
      }
      onSelect={select}
      onMove={mayPlan && !isBehind ? place : undefined}
      onConsider={consider}
      onPin={pin}
    >
      {plot}
    </DragSurface>
  );

  return (
    <Stack gap="sm">
      <PageHeader title="Workbench" parent={{ to: `/jobs/${job.id}`, label: job.name || "Untitled" }}>
        <ForPlanners>
          <Button
            variant="default"
            leftSection={<Save size={15} />}
            disabled={!bench.isChanged || isBusy}
            onClick={() => setOpen("save")}
          >
            Save
          </Button>
          <Button leftSection={<RefreshCw size={15} />} onClick={() => setOpen("reschedule")}>
            Reschedule
          </Button>
        </ForPlanners>
      </PageHeader>
      {notice}
      <Notes title="What this schedule assumes" notes={job.notes} />
      <Breaches breaches={breaches} onShow={select} />
      {mayPlan && <Disruptions {...shared} unit={selected?.unit} />}
      {drawingError && <Failure title="Your moves could not be drawn" error={drawingError} onRetry={retry} />}
      {!bench.isKept && (
        <Alert color="orange">This browser has no room to keep your steps. Save them before you reload or leave.</Alert>
      )}
      <Outcome
        {...{ problem, bench, preview }}
        solved={result}
        present={drawn ?? result}
        isMoving={Boolean(pending)}
        error={refusal}
      />
      <Grid gap="sm">
        <Grid.Col span={{ base: 12, lg: 9 }}>
          <ScheduleSection
            {...{ gantt, view, breaches, present }}
            {...selecting}
            orders={(drawn?.report ?? report).orders}
            fixed={work}
            changes={work.moved?.changes}
            editing={{
              around,
              folds: true,
              keys: (reasons.data?.length ?? 0) > 1 && <Key mark="chain">Holds it back</Key>,
              help: (
                <>
                  <Help mayPlan={mayPlan} />
                  {mayPlan && (
                    <Checkbox
                      size="xs"
                      mt={4}
                      label="To make room, other batches may change units and order"
                      checked={repairs}
                      onChange={({ target }) => setRepairs(target.checked)}
                    />
                  )}
                </>
              ),
            }}
          />
        </Grid.Col>
        <Grid.Col span={{ base: 12, lg: 3 }}>
          <div className={classes.side}>
            {selected ? (
              <Inspector
                {...{ gantt, isPinned }}
                operation={selected}
                units={unitsFor(problem, selected)}
                hasStarted={hasStarted(selected)}
                onMove={place}
                onConsider={consider}
                onPin={pin}
                onGiveUp={work.failed.some((each) => follows(each, selected)) ? undefined : () => giveUp(selected)}
              >
                <Reasons key={keyOf(selected)} query={reasons} onSelect={select} />
              </Inspector>
            ) : (
              <NothingSelected />
            )}
          </div>
        </Grid.Col>
      </Grid>
      {open === "save" && (
        <SaveDialog
          {...shared}
          objective={(drawn ?? result).objective}
          operations={work.moved?.operations ?? operations}
          onClose={() => setOpen(null)}
        />
      )}
      {open === "reschedule" && <RescheduleDialog {...shared} job={job} onClose={() => setOpen(null)} />}
    </Stack>
  );
}

function Help({ mayPlan }: { mayPlan: boolean }) {
  return (
    <Text id="editing-help" size="xs" c="dimmed" mt="xs" lh={2}>
      {mayPlan && "Drag a bar to another time or unit, and hold it still to see the effect. "}
      With the chart in focus, the arrow keys select
      {mayPlan && (
        <>
          , <Kbd size="xs">Shift</Kbd> with an arrow moves, <Kbd size="xs">Enter</Kbd> confirms,{" "}
          <Kbd size="xs">Esc</Kbd> cancels and <Kbd size="xs">P</Kbd> pins
        </>
      )}
      .
    </Text>
  );
}
