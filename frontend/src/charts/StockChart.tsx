import { useElementSize } from "@mantine/hooks";
import type { Data, Layout } from "plotly.js";
import { useMemo } from "react";
import type { MixProblem, MixReport } from "../api/types";
import { escaped, rounded, shown } from "../format/text";
import { timeUnit } from "../plans/facts";
import { BLUE, GRID, INK, VERMILION } from "./colours";
import { marginsAt, rowLabels, timeAxis } from "./gantt/axes";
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
    const { left, right } = marginsAt(width, margin);
    const axes: Partial<Layout> = {
      xaxis: timeAxis(clock, range, width - left - right),
      yaxis: {
        range: [-stocks.length + 0.95, 1],
        tickvals: stocks.map((_, at) => -at + 0.4),
        ticktext: rowLabels(
          stocks.map(({ material }) => material),
          left,
          2,
        ),
        tickfont: { color: INK },
        showgrid: false,
        zeroline: false,
        fixedrange: true,
      },
      annotations: peaks.map((peak, at) => ({
        text: PEAK.format(peak),
        xshift: 7,
        xref: "paper",
        x: 1,
        xanchor: "left",
        y: -at + 0.75,
        showarrow: false,
        font: { size: 10 },
      })),
    };
    const edges = { l: left, r: right, t: 2, b: AXIS, pad: 3 };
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
  const data = stocks.flatMap(({ material, times, levels, value: worth }, at): Data[] => {
    const { capacity, min_final, price } = problem.materials.find(({ name }) => name === material) ?? {};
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
    const hover = (amount: number, step: number) => {
      const priced = worth != null && step === levels.length - 1;
      const value = priced ? `<br>Worth ${rounded(worth)} at a price of ${shown(price ?? 0)}` : "";
      return `<b>${name}</b><br>${rounded(amount)} from ${times[step]} ${unit}${value}`;
    };
    const least = min_final ? [min_final] : [];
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
        hovertext: levels.map(hover),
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
      // What arrives at the very horizon would otherwise be lost in the chart's edge.
      ...(worth != null || min_final ? levels.slice(-1) : []).map(
        (amount): Data => ({
          type: "scatter",
          name: `Final ${name}`,
          mode: "markers",
          x: [problem.horizon],
          y: [height(amount)],
          marker: { size: 6, color: BLUE },
          cliponaxis: false,
          hovertext: hover(amount, levels.length - 1),
          hoverinfo: "text",
        }),
      ),
      ...least.map(
        (amount): Data => ({
          type: "scatter",
          name: `Least final ${name}`,
          mode: "markers",
          x: [problem.horizon],
          y: [height(amount)],
          marker: { symbol: "diamond-open", size: 9, color: INK, line: { width: 2 } },
          cliponaxis: false,
          hovertext: `<b>${name}</b><br>At least ${shown(amount)} must be left at the end`,
          hoverinfo: "text",
        }),
      ),
    ];
  });
  return { data, peaks };
}
