import { Button, Grid, Kbd, Stack, Text } from "@mantine/core";
import { useHotkeys } from "@mantine/hooks";
import { useMutation } from "@tanstack/react-query";
import { RefreshCw, Save } from "lucide-react";
import { useState } from "react";
import { ForPlanners, useMayPlan } from "../access/roles";
import { answer, api } from "../api/client";
import type { Gantt, Job, OperationId, RecipeProblem, Report, Result } from "../api/types";
import { fixedIn, keyOf } from "../charts/gantt/FixedMarks";
import type { Around } from "../charts/gantt/Overlay";
import { useTimeWindow } from "../charts/gantt/useTimeWindow";
import { operationName } from "../charts/gantt/wording";
import { Key } from "../charts/Legend";
import { follows, picks, useSelection } from "../charts/selection";
import { moment } from "../charts/time";
import { PageHeader } from "../components/PageHeader";
import { counted } from "../format/text";
import { ScheduleSection } from "../jobs/recipes/ScheduleSection";
import { Disruptions } from "./Disruptions";
import { DragSurface } from "./DragSurface";
import { RescheduleDialog, SaveDialog } from "./finishingDialogs";
import { Inspector, NothingSelected } from "./Inspector";
import { BreakdownMarks, ChainMarks } from "./marks";
import { Outcome } from "./Outcome";
import { idOf, type Placement, unitsFor } from "./placing";
import { Reasons, useReasons } from "./Reasons";
import { draftOf, useBench } from "./useBench";
import classes from "./workbench.module.css";

interface Props {
  job: Job;
  problem: RecipeProblem;
  result: Result;
  report: Report;
  solved: Gantt;
}

export function Workbench({ job, problem, result, report, solved }: Props) {
  const mayPlan = useMayPlan();
  const bench = useBench(job.id, fixedIn(problem, solved));
  const { work } = bench;
  const gantt = work.moved?.gantt ?? solved;
  // There is room to drag past the end, and the axis holds still until a move needs more.
  const view = useTimeWindow(Math.max(solved.end * 1.1, gantt.end * 1.02));
  const selecting = useSelection();
  const { selection } = selecting;
  const selected = selection?.batch ? gantt.operations.find((each) => picks(selection, each)) : undefined;
  const isPinned = Boolean(selected && work.pinned.some((pin) => keyOf(pin) === keyOf(selected)));
  const [open, setOpen] = useState<"save" | "reschedule" | null>(null);
  const shared = { jobId: job.id, gantt, problem, bench };

  const move = useMutation({
    mutationFn: ({ operation, unit, start }: Placement & { after: number }) =>
      answer(
        api.POST("/api/v1/jobs/{job_id}/draft/move", {
          params: { path: { job_id: job.id } },
          body: { ...draftOf(work), operation: idOf(operation), unit, start },
        }),
      ),
    onSuccess: (moved, { operation, unit, start }) => {
      const others = moved.changes.length > 1 ? `, and ${counted(moved.changes.length - 1, "other")} to fit` : "";
      bench.change(`Moved ${operationName(operation)} to ${unit}, ${moment(gantt, start)}${others}`, { moved });
    },
  });
  const reasons = useReasons(job.id, work, selected, move.isPending);
  const place = (placement: Placement) => move.isPending || move.mutate({ ...placement, after: work.number });
  useHotkeys(
    move.isPending || open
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

  function pin() {
    if (!selected || !mayPlan || move.isPending || selected.start < work.now) return;
    const others = work.pinned.filter((each) => keyOf(each) !== keyOf(selected));
    const pinned = isPinned ? others : [...others, idOf(selected)];
    bench.change(`${isPinned ? "Unpinned" : "Pinned"} ${operationName(selected)}`, { pinned });
  }

  function giveUp(operation: OperationId) {
    bench.change(`Gave up ${operation.product} #${operation.batch}`, { failed: [...work.failed, idOf(operation)] });
  }

  const around: Around = (scale, plot) => (
    <DragSurface
      {...{ scale, gantt, problem, selected }}
      now={work.now}
      pending={move.isPending ? move.variables : undefined}
      marks={
        <>
          {reasons.data && <ChainMarks scale={scale} gantt={gantt} reasons={reasons.data} />}
          <BreakdownMarks scale={scale} gantt={gantt} breakdowns={work.breakdowns} />
        </>
      }
      onSelect={select}
      onMove={mayPlan ? place : undefined}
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
            disabled={!bench.isChanged}
            onClick={() => setOpen("save")}
          >
            Save
          </Button>
          <Button leftSection={<RefreshCw size={15} />} onClick={() => setOpen("reschedule")}>
            Reschedule
          </Button>
        </ForPlanners>
      </PageHeader>
      {mayPlan && <Disruptions {...shared} unit={selected?.unit} />}
      <Outcome
        {...{ problem, result, bench }}
        isMoving={move.isPending}
        error={move.variables?.after === work.number ? move.error : null}
      />
      <Grid gap="sm">
        <Grid.Col span={{ base: 12, lg: 9 }}>
          <ScheduleSection
            {...{ gantt, view }}
            {...selecting}
            orders={(work.moved?.report ?? report).orders}
            fixed={work}
            changes={work.moved?.changes}
            editing={{
              around,
              keys: (reasons.data?.length ?? 0) > 1 && <Key mark="chain">Holds it back</Key>,
              help: <Help mayPlan={mayPlan} />,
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
                hasStarted={selected.start < work.now}
                onMove={place}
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
      {open === "save" && <SaveDialog {...shared} result={result} onClose={() => setOpen(null)} />}
      {open === "reschedule" && <RescheduleDialog {...shared} job={job} onClose={() => setOpen(null)} />}
    </Stack>
  );
}

function Help({ mayPlan }: { mayPlan: boolean }) {
  return (
    <Text id="editing-help" size="xs" c="dimmed" mt="xs" lh={2}>
      {mayPlan && "Drag a bar to another time or unit. "}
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
