import { SegmentedControl, Stack } from "@mantine/core";
import { type ReactNode, useMemo, useState } from "react";
import type { Change, Gantt } from "../../api/types";
import { BatchRoute } from "../../charts/gantt/BatchRoute";
import { ChangeKeys, ChangeMarks } from "../../charts/gantt/ChangeMarks";
import { DueKeys, DueMarks, OrderMarks, withDueRow } from "../../charts/gantt/DueMarks";
import { type Fixed, NowMark, PinMarks } from "../../charts/gantt/FixedMarks";
import { type Around, Overlay } from "../../charts/gantt/Overlay";
import { byOrder, isLate, type OrderReport } from "../../charts/gantt/orders";
import type { TimeWindow } from "../../charts/gantt/useTimeWindow";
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
  hint?: string;
  /** For the chart by unit only. */
  editing?: { around: Around; keys: ReactNode; help: ReactNode };
}

/** The Gantt chart of recipes, by unit or by order, with due dates, what is fixed, and what moved. */
export function ScheduleSection({ gantt, orders, view, fixed, changes, hint, editing, ...selecting }: Props) {
  const [chosen, setRows] = useState("units");
  const late = useMemo(() => orders.filter(isLate), [orders]);
  const rows = chosen === "late" && !late.length ? "orders" : chosen;
  const listed = rows === "late" ? late : orders;
  const { window, pager } = usePaging(ORDERS_TO_A_PAGE, listed.length);
  const grouped = useMemo(
    () => rows !== "units" && byOrder(gantt, orders, listed.slice(window.offset, window.offset + window.limit)),
    [rows, gantt, orders, listed, window.offset, window.limit],
  );
  const byUnit = useMemo(() => withDueRow(gantt, orders), [gantt, orders]);
  const { selection } = selecting;
  const around: Around = (scale, plot) => {
    const marks = grouped ? (
      <OrderMarks scale={scale} bands={grouped.bands} />
    ) : (
      <>
        <DueMarks scale={scale} gantt={gantt} orders={orders} selection={selection} />
        {changes && <ChangeMarks scale={scale} gantt={gantt} changes={changes} selection={selection} />}
        <PinMarks scale={scale} gantt={gantt} pinned={fixed.pinned} />
      </>
    );
    const marked = (
      <Overlay
        scale={scale}
        marks={
          <>
            <NowMark scale={scale} now={fixed.now} />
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
      actions={
        orders.length > 0 && (
          <SegmentedControl size="xs" aria-label="Rows" value={rows} onChange={setRows} data={choices} />
        )
      }
      keys={
        <>
          <DueKeys orders={orders} />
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
