import { useElementSize } from "@mantine/hooks";
import { useMemo } from "react";
import type { Gantt } from "../../api/types";
import { INK } from "../colours";
import { Plot } from "../Plot";
import type { Selecting } from "../selection";
import { RIGHT_MARGIN, rowLabel, timeAxis } from "./axes";
import type { Around } from "./Overlay";
import { ganttTraces } from "./traces";
import type { TimeWindow } from "./useTimeWindow";

interface Props extends Selecting {
  gantt: Gantt;
  view: TimeWindow;
  margin: number;
  around?: Around;
}

export function GanttChart({ gantt, view, margin, around, selection, onSelect }: Props) {
  const { ref, width } = useElementSize();
  const { range, drag } = view;
  const pixels = width - margin - RIGHT_MARGIN;
  const data = useMemo(() => ganttTraces(gantt, range, pixels, selection), [gantt, range, pixels, selection]);
  const scale = useMemo(() => {
    const count = gantt.rows.length;
    const rowHeight = count > 12 ? 23 : count > 6 ? 32 : 42;
    return { range, left: margin, top: gantt.origin ? 40 : 24, width: pixels, height: count * rowHeight, rowHeight };
  }, [gantt, range, margin, pixels]);
  const layout = useMemo(() => {
    const { rows } = gantt;
    const { top, height } = scale;
    return {
      width,
      height: top + 4 + height,
      margin: { l: margin, r: RIGHT_MARGIN, t: top, b: 4, pad: 3 },
      barmode: "overlay" as const,
      dragmode: drag,
      xaxis: { ...timeAxis(gantt, range, pixels), side: "top" as const },
      yaxis: {
        range: [rows.length - 0.5, -0.5],
        tickvals: rows.map((_, position) => position),
        ticktext: rows.map(({ name, kind }) => (kind === "tank" ? `<i>${rowLabel(name)}</i>` : rowLabel(name))),
        tickfont: { color: INK },
        gridcolor: "#f1f3f5",
        fixedrange: true,
        zeroline: false,
      },
    };
  }, [gantt, range, drag, width, pixels, margin, scale]);

  function pick(position: unknown) {
    const operation = gantt.operations[Number(position)];
    onSelect(operation ? { product: operation.product, batch: operation.batch, task: operation.task } : null);
  }

  const plot = <Plot label="Gantt chart" data={data} layout={layout} onPick={pick} onRange={view.show} />;
  return <div ref={ref}>{around ? around(scale, plot) : plot}</div>;
}
