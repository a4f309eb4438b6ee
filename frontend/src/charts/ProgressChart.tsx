import { useElementSize } from "@mantine/hooks";
import type { Data } from "plotly.js";
import { useMemo } from "react";
import type { JobEvent } from "../api/types";
import { BLUE, GRID, VERMILION } from "./colours";
import { Plot } from "./Plot";

interface Props {
  events: JobEvent[];
  /** The lines run on to this time. */
  seconds: number;
  unit: string;
}

/** All the values, with some room. A search that was right at once still gets an axis of a sensible size. */
function valueRange(events: JobEvent[]): number[] {
  const values = events.flatMap(({ objective, bound }) => [objective ?? [], bound ?? []].flat());
  const least = values.reduce((first, second) => Math.min(first, second), Number.POSITIVE_INFINITY);
  const most = values.reduce((first, second) => Math.max(first, second), least);
  const room = (most - least || Math.abs(most) || 1) * 0.1;
  return [least - room, most + room];
}

/** The best objective and the bound, over the time spent solving. */
export function ProgressChart({ events, seconds, unit }: Props) {
  const { ref, width } = useElementSize();
  const data = useMemo(() => {
    const steps = (key: "objective" | "bound", name: string, colour: string, dash: "solid" | "dash"): Data => {
      const changes = events.filter((event, at) => event[key] != null && event[key] !== events[at - 1]?.[key]);
      const last = changes.slice(-1);
      return {
        type: "scatter",
        name,
        mode: "lines+markers",
        x: [...changes.map((event) => event.seconds), ...last.map(() => seconds)],
        y: [...changes, ...last].map((event) => event[key]),
        line: { shape: "hv", color: colour, width: 2, dash },
        marker: {
          size: [...changes.map(() => (changes.length > 60 ? 0 : key === "bound" ? 5 : 8)), 0],
          opacity: 1,
          line: { width: 0 },
        },
        cliponaxis: false,
        hovertemplate: `${name}: %{y:,.10~r} ${unit}<br>after %{x:.3~r} s<extra></extra>`,
      };
    };
    return [steps("objective", "Best schedule", BLUE, "solid"), steps("bound", "Bound", VERMILION, "dash")];
  }, [events, seconds, unit]);
  const layout = useMemo(
    () => ({
      width,
      height: 112,
      margin: { l: 50, r: 16, t: 6, b: 22, pad: 3 },
      dragmode: false as const,
      xaxis: {
        range: [0, 1.02 * seconds || 1],
        ticksuffix: " s",
        tickformat: "~r",
        nticks: 7,
        gridcolor: GRID,
        zeroline: false,
      },
      yaxis: {
        range: valueRange(events),
        tickformat: ",.10~r",
        nticks: 4,
        gridcolor: GRID,
        zeroline: false,
        automargin: true,
      },
    }),
    [width, seconds, events],
  );
  return (
    <div ref={ref}>
      <Plot label="The best objective and the bound over time" data={data} layout={layout} />
    </div>
  );
}
