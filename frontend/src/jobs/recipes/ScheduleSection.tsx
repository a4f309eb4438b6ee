import { SegmentedControl, Stack } from "@mantine/core";
import { type ReactNode, useMemo, useState } from "react";
import type { Change, Gantt } from "../../api/types";
import { BatchRoute } from "../../charts/gantt/BatchRoute";
import { type Breach, BreachMarks } from "../../charts/gantt/BreachMarks";
import type { Beside } from "../../charts/gantt/beside";
import { ChangeKeys, ChangeMarks } from "../../charts/gantt/ChangeMarks";
import { DueKeys, DueMarks, OrderMarks, withDueRow } from "../../charts/gantt/DueMarks";
import { type Fixed, NowMark, PinMarks } from "../../charts/gantt/FixedMarks";
import { type Around, Overlay } from "../../charts/gantt/Overlay";
import { byOrder, isLate, type OrderReport, orderOf } from "../../charts/gantt/orders";
import { StateKeys, StateMarks } from "../../charts/gantt/StateMarks";
import { useFold } from "../../charts/gantt/useFold";
import type { TimeWindow } from "../../charts/gantt/useTimeWindow";
import { Key } from "../../charts/Legend";
import type { Selecting } from "../../charts/selection";
import { usePaging } from "../../components/paging";
import { counted } from "../../format/text";
import { GanttSection } from "../GanttSection";

const ORDERS_TO_A_PAGE = 15;

interface Props extends Selecting {
  gantt: Gantt;
  orders: OrderReport[];
  view: TimeWindow;
  fixed: Fixed;
  changes?: Change[];
  breaches?: Breach[];
  hint?: string;
  /** A second set of times, for the chart by unit. */
  beside?: Beside;
  /** The time on the plant's clocks, where that is later than `fixed.now`. */
  present?: number;
  /** For the chart by unit only. `folds` says that its gestures allow for a folded axis. */
  editing?: { around: Around; keys: ReactNode; help: ReactNode; folds?: boolean };
}

/** The Gantt chart of recipes, by unit or by order, with due dates, what is fixed, and what moved. */
export function ScheduleSection(props: Props) {
  const { gantt, orders, view, fixed, changes, breaches, hint, beside, present, editing, ...selecting } = props;
  const fold = useFold(gantt, !editing);
  const [chosen, setRows] = useState("units");
  const late = useMemo(() => orders.filter(isLate), [orders]);
  const rows = chosen === "late" && !late.length ? "orders" : chosen;
  const listed = rows === "late" ? late : orders;
  const { window, pager, showItem } = usePaging(ORDERS_TO_A_PAGE, listed.length);
  const { selection } = selecting;
  // An order that is selected from elsewhere must be on the page that is shown.
  const [turnedFor, setTurnedFor] = useState(selection);
  if (selection !== turnedFor) {
    setTurnedFor(selection);
    const first = selection?.batches?.[0];
    const wanted = selection && first && orderOf(gantt, { product: selection.product, batch: first });
    const position = wanted ? listed.findIndex(({ order }) => order === wanted.position) : null;
    if (position === -1) setRows("units");
    else if (position !== null) showItem(position);
  }
  const grouped = useMemo(
    () => rows !== "units" && byOrder(gantt, listed.slice(window.offset, window.offset + window.limit)),
    [rows, gantt, listed, window.offset, window.limit],
  );
  const byUnit = useMemo(() => withDueRow(gantt, orders), [gantt, orders]);
  const around: Around = (scale, plot) => {
    const marks = grouped ? (
      <OrderMarks scale={scale} bands={grouped.bands} />
    ) : (
      <>
        <DueMarks scale={scale} gantt={gantt} orders={orders} selection={selection} />
        {changes && <ChangeMarks scale={scale} gantt={gantt} changes={changes} selection={selection} />}
        {breaches && <BreachMarks scale={scale} gantt={gantt} breaches={breaches} />}
        <StateMarks scale={scale} gantt={gantt} />
        <PinMarks scale={scale} gantt={gantt} pinned={fixed.pinned} />
      </>
    );
    const marked = (
      <Overlay
        scale={scale}
        marks={
          <>
            {present !== undefined && <NowMark scale={scale} now={fixed.now} label="Rescheduled" />}
            <NowMark scale={scale} now={present ?? fixed.now} />
            {marks}
          </>
        }
      >
        {plot}
      </Overlay>
    );
    return editing && !grouped ? editing.around(scale, marked) : marked;
  };
  const choices = [
    { value: "units", label: "By unit" },
    { value: "orders", label: "By order" },
    ...(late.length ? [{ value: "late", label: counted(late.length, "late order") }] : []),
  ];
  return (
    <GanttSection
      gantt={grouped ? grouped.chart : byUnit}
      view={view}
      hint={hint}
      around={around}
      beside={grouped ? undefined : beside}
      fold={!editing || editing.folds ? fold : undefined}
      actions={
        orders.length > 0 && (
          <SegmentedControl size="xs" aria-label="Rows" value={rows} onChange={setRows} data={choices} />
        )
      }
      keys={
        <>
          <DueKeys orders={orders} />
          {!grouped && <StateKeys gantt={gantt} />}
          {!grouped && Boolean(breaches?.length) && <Key mark="breach">Limit broken</Key>}
          {!grouped && Boolean(changes?.length) && <ChangeKeys />}
          {!grouped && editing?.keys}
        </>
      }
      footer={
        <Stack gap={0}>
          {grouped && pager(listed.length)}
          {editing && !grouped ? editing.help : <BatchRoute gantt={gantt} {...selecting} />}
        </Stack>
      }
      {...selecting}
    />
  );
}
