import { useElementSize } from "@mantine/hooks";
import { useMemo } from "react";
import type { Gantt } from "../../api/types";
import { INK } from "../colours";
import { Plot } from "../Plot";
import type { Selecting } from "../selection";
import { marginsAt, rowLabels, timeAxis } from "./axes";
import { type Beside, besideTrace } from "./beside";
import { type Folding, timesOf, UNFOLDED } from "./folding";
import type { Around } from "./Overlay";
import { ganttTraces } from "./traces";
import type { TimeWindow } from "./useTimeWindow";

interface Props extends Selecting {
  gantt: Gantt;
  view: TimeWindow;
  margin: number;
  around?: Around;
  beside?: Beside;
  folding?: Folding;
}

/** Rows are tall where there are few, which leaves room for an order's number across a narrow bar. */
function rowHeightFor(rows: number): number {
  if (rows > 24) return 23;
  return rows > 12 ? 30 : 42;
}

export function GanttChart({ gantt, view, margin, around, beside, folding = UNFOLDED, selection, onSelect }: Props) {
  const { ref, width } = useElementSize();
  const { range, drag } = view;
  const { left, right } = marginsAt(width, margin);
  const scale = useMemo(() => {
    const rowHeight = rowHeightFor(gantt.rows.length);
    const height = gantt.rows.length * rowHeight;
    return { range, left, top: gantt.origin ? 40 : 24, width: width - left - right, height, rowHeight, folding };
  }, [gantt, range, left, right, width, folding]);
  const bars = useMemo(() => ganttTraces(gantt, scale, selection), [gantt, scale, selection]);
  const data = useMemo(
    () => (beside ? [...bars, besideTrace(gantt, beside, range, folding)] : bars),
    [bars, gantt, beside, range, folding],
  );
  const layout = useMemo(() => {
    const { rows } = gantt;
    const { top, height, rowHeight } = scale;
    const names = rows.map(({ name }) => name);
    const labels = rowLabels(names, left, rowHeight >= 30 ? 2 : 1);
    return {
      width,
      height: top + 4 + height,
      margin: { l: left, r: right, t: top, b: 4, pad: 3 },
      barmode: "overlay" as const,
      dragmode: drag,
      xaxis: { ...timeAxis(gantt, range, scale.width, folding), side: "top" as const },
      yaxis: {
        range: [rows.length - 0.5, -0.5],
        tickvals: rows.map((_, position) => position),
        ticktext: labels.map((label, row) => (rows[row]?.kind === "tank" ? `<i>${label}</i>` : label)),
        tickfont: { color: INK },
        gridcolor: "#f1f3f5",
        fixedrange: true,
        zeroline: false,
      },
    };
  }, [gantt, range, drag, width, left, right, scale, folding]);

  function pick(position: unknown) {
    const operation = gantt.operations[Number(position)];
    onSelect(operation ? { product: operation.product, batch: operation.batch, task: operation.task } : null);
  }

  const plot = (
    <Plot
      label="Gantt chart"
      data={data}
      layout={layout}
      onPick={pick}
      onRange={(places) => view.show(places && timesOf(folding, places))}
    />
  );
  return <div ref={ref}>{around ? around(scale, plot) : plot}</div>;
}
