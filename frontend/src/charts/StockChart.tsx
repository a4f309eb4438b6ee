import { useElementSize } from "@mantine/hooks";
import type { Data, Layout } from "plotly.js";
import { useMemo } from "react";
import type { MixProblem, MixReport } from "../api/types";
import { escaped, rounded } from "../format/text";
import { timeUnit } from "../plans/facts";
import { BLUE, GRID, INK, VERMILION } from "./colours";
import { RIGHT_MARGIN, rowLabel, timeAxis } from "./gantt/axes";
import type { TimeWindow } from "./gantt/useTimeWindow";
import { Plot } from "./Plot";

const STRIP = 44;
const AXIS = 24;
const PEAK = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

interface Props {
  stocks: MixReport["stocks"];
  problem: MixProblem;
  view: TimeWindow;
  margin: number;
}

/** A strip for each material, scaled to its own peak, so that small stocks are as legible as large ones. */
export function StockChart({ stocks, problem, view: { range, drag, show }, margin }: Props) {
  const { ref, width } = useElementSize();
  const { data, peaks } = useMemo(() => strips(stocks, problem), [stocks, problem]);
  const layout = useMemo(() => {
    const clock = { time_unit: timeUnit(problem) };
    const axes: Partial<Layout> = {
      xaxis: timeAxis(clock, range, width - margin - RIGHT_MARGIN),
      yaxis: {
        range: [-stocks.length + 0.95, 1],
        tickvals: stocks.map((_, at) => -at + 0.4),
        ticktext: stocks.map(({ material }) => rowLabel(material)),
        tickfont: { color: INK },
        showgrid: false,
        zeroline: false,
        fixedrange: true,
      },
      annotations: peaks.map((peak, at) => ({
        text: PEAK.format(peak),
        xshift: 4,
        xref: "paper",
        x: 1,
        xanchor: "left",
        y: -at + 0.75,
        showarrow: false,
        font: { size: 10 },
      })),
    };
    const edges = { l: margin, r: RIGHT_MARGIN, t: 2, b: AXIS, pad: 3 };
    return { ...axes, width, height: stocks.length * STRIP + AXIS, margin: edges, dragmode: drag, hoverdistance: 80 };
  }, [stocks, peaks, problem, range, drag, width, margin]);
  return (
    <div ref={ref}>
      <Plot label="Stock levels" data={data} layout={layout} onRange={show} />
    </div>
  );
}

function strips(stocks: MixReport["stocks"], problem: MixProblem) {
  const peaks: number[] = [];
  const data = stocks.flatMap(({ material, times, levels }, at): Data[] => {
    const capacity = problem.materials.find(({ name }) => name === material)?.capacity;
    const peak = levels.reduce((most, level) => Math.max(most, level), capacity ?? 0);
    peaks.push(peak);
    const height = (level: number) => -at + (0.8 * level) / (peak || 1);
    const level = (value: number, line: object): Data => ({
      type: "scatter",
      mode: "lines",
      x: [0, problem.horizon],
      y: [height(value), height(value)],
      line: { width: 1, ...line },
      hoverinfo: "skip",
    });
    const shipments = problem.shipments?.filter((shipment) => shipment.material === material) ?? [];
    const [name, unit] = [escaped(material), timeUnit(problem)];
    return [
      level(0, { color: GRID }),
      {
        type: "scatter",
        name,
        mode: "lines",
        x: times,
        y: levels.map(height),
        line: { shape: "hv", color: BLUE, width: 1.5 },
        fill: "tonexty",
        fillcolor: `${BLUE}22`,
        hovertext: levels.map((value, step) => `<b>${name}</b><br>${rounded(value)} from ${times[step]} ${unit}`),
        hoverinfo: "text",
      },
      ...(capacity == null ? [] : [level(capacity, { color: VERMILION, dash: "dash" })]),
      {
        type: "scatter",
        mode: "markers",
        x: shipments.map(({ due }) => due),
        y: shipments.map(() => -at),
        marker: { symbol: "diamond", size: 9, color: VERMILION },
        cliponaxis: false,
        hovertext: shipments.map(({ amount, due }) => `<b>Shipment of ${name}</b><br>${amount} at ${due} ${unit}`),
        hoverinfo: "text",
      },
    ];
  });
  return { data, peaks };
}
