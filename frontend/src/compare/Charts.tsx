import { Text, Title } from "@mantine/core";
import { useMemo } from "react";
import { INK } from "../charts/colours";
import { leftMargin } from "../charts/gantt/axes";
import { GanttChart } from "../charts/gantt/GanttChart";
import { GanttLegend } from "../charts/gantt/GanttLegend";
import { Overlay, xOf } from "../charts/gantt/Overlay";
import { TimeSlider, ZoomControls } from "../charts/gantt/TimeControls";
import { useTimeWindow } from "../charts/gantt/useTimeWindow";
import { Key } from "../charts/Legend";
import { useSelection } from "../charts/selection";
import { Section } from "../components/Section";
import type { Solved } from "../jobs/solved";
import { onOneAxis } from "./axis";
import { letterAt, resultName } from "./names";

/** The schedules one above the other. They zoom together, and share the selection. */
export function Charts({ compared }: { compared: Solved[] }) {
  const selecting = useSelection();
  const charts = useMemo(() => onOneAxis(compared.flatMap(({ gantt }) => gantt ?? [])), [compared]);
  const all = useMemo(
    () =>
      charts[0] && { ...charts[0], bars: charts.flatMap(({ bars }) => bars), rows: charts.flatMap(({ rows }) => rows) },
    [charts],
  );
  const view = useTimeWindow({
    start: charts.length ? Math.min(...charts.map(({ start = 0 }) => start)) : 0,
    end: Math.max(0, ...charts.map(({ end }) => end)),
  });
  if (!all) return null;
  const margin = leftMargin(all.rows.map(({ name }) => name));
  const drawn = compared.filter(({ gantt }) => gantt);
  return (
    <Section title="Schedules" hint="On one time axis" actions={<ZoomControls view={view} />}>
      {compared.map((solved, position) => {
        const gantt = charts[drawn.indexOf(solved)];
        return (
          <div key={solved.job.id}>
            <Title order={3} mt="xs" style={{ overflowWrap: "anywhere" }}>
              {letterAt(position)}: {resultName(solved.job)}
            </Title>
            {gantt ? (
              <GanttChart
                {...{ gantt, view, margin }}
                {...selecting}
                around={(scale, plot) => {
                  const ends = charts.map(({ end }) => `M${xOf(scale, end)} ${scale.top}v${scale.height}`).join("");
                  return (
                    <Overlay scale={scale} marks={<path d={ends} stroke={INK} strokeDasharray="4 3" />}>
                      {plot}
                    </Overlay>
                  );
                }}
              />
            ) : (
              <Text size="sm" c="dimmed" py="xs">
                {solved.result.campaigns ? "This schedule is too large to draw here." : "There is no schedule to draw."}
              </Text>
            )}
          </div>
        );
      })}
      <TimeSlider view={view} clock={all} />
      <GanttLegend gantt={all} {...selecting}>
        <Key mark="dashed">End of a schedule</Key>
      </GanttLegend>
    </Section>
  );
}
