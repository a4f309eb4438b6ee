import { Skeleton } from "@mantine/core";
import type { Data, Layout, PlotlyHTMLElement } from "plotly.js";
import { useEffect, useEffectEvent, useRef } from "react";
import { Failure } from "../components/Failure";
import { FONT, GRID, INK, MUTED } from "./colours";
import type { Range } from "./time";
import { useLibrary } from "./useLibrary";

const LOOK: Partial<Layout> = {
  font: { family: FONT, size: 12, color: MUTED },
  paper_bgcolor: "rgba(0,0,0,0)",
  plot_bgcolor: "rgba(0,0,0,0)",
  hovermode: "closest",
  hoverlabel: { bgcolor: "white", bordercolor: GRID, align: "left", font: { family: FONT, size: 13, color: INK } },
  showlegend: false,
};

interface Props {
  label: string;
  data: Data[];
  layout: Partial<Layout> & { width: number; height: number };
  /** Gets the `customdata` of the point that was clicked. */
  onPick?: (datum: unknown) => void;
  /** Gets the new range of the x axis, or null on a double click. */
  onRange?: (range: Range | null) => void;
}

/** A Plotly chart. The library is fetched when the first one is shown. */
export function Plot({ label, data, layout, onPick, onRange }: Props) {
  const { data: plotly, error } = useLibrary("plotly", () => import("plotly.js-basic-dist-min"));
  const holder = useRef<HTMLDivElement>(null);
  const picked = useEffectEvent((datum: unknown) => onPick?.(datum));
  const ranged = useEffectEvent((range: Range | null) => onRange?.(range));

  useEffect(() => {
    const element = holder.current;
    if (!plotly || !element || !layout.width) return;
    const isNew = !("on" in element);
    void plotly.react(
      element,
      data,
      { ...LOOK, ...layout },
      { displayModeBar: false, doubleClick: false, showTips: false },
    );
    if (!isNew) return;
    const chart = element as unknown as PlotlyHTMLElement;
    chart.on("plotly_click", (event) => picked(event.points[0]?.customdata));
    chart.on("plotly_doubleclick", () => ranged(null));
    chart.on("plotly_relayout", (event) => {
      const [start, end] = [event["xaxis.range[0]"], event["xaxis.range[1]"]];
      if (typeof start === "number" && typeof end === "number") ranged([start, end]);
    });
  }, [plotly, data, layout]);

  useEffect(() => {
    const element = holder.current;
    return () => {
      if (element) plotly?.purge(element);
    };
  }, [plotly]);

  if (error) return <Failure title="The chart could not be loaded" error={error} />;
  if (!plotly) return <Skeleton height={layout.height} />;
  return <div ref={holder} role="img" aria-label={label} style={{ height: layout.height, overflow: "hidden" }} />;
}
