import { Group, Switch } from "@mantine/core";
import type { ReactNode } from "react";
import type { Gantt } from "../api/types";
import { leftMargin } from "../charts/gantt/axes";
import { BatchRoute } from "../charts/gantt/BatchRoute";
import type { Beside } from "../charts/gantt/beside";
import { GanttChart } from "../charts/gantt/GanttChart";
import { GanttLegend } from "../charts/gantt/GanttLegend";
import type { Around } from "../charts/gantt/Overlay";
import { TimeSlider, ZoomControls } from "../charts/gantt/TimeControls";
import type { Fold } from "../charts/gantt/useFold";
import type { TimeWindow } from "../charts/gantt/useTimeWindow";
import { isCrowded } from "../charts/gantt/visible";
import { Key } from "../charts/Legend";
import type { Selecting } from "../charts/selection";
import { Section } from "../components/Section";

interface Props extends Selecting {
  gantt: Gantt;
  view: TimeWindow;
  hint?: string;
  actions?: ReactNode;
  around?: Around;
  keys?: ReactNode;
  beside?: Beside;
  /** Absent where there is no closed time to fold away. */
  fold?: Fold;
  /** Takes the place of the selected batch's route. */
  footer?: ReactNode;
  /** A chart to put below, on the same time axis: the names of its rows, and how to draw it with a left margin. */
  below?: { names: string[]; draw: (margin: number) => ReactNode };
}

export function GanttSection(props: Props) {
  const { gantt, view, hint, actions, around, keys, beside, fold, footer, below, ...selecting } = props;
  const folding = fold?.folding;
  const margin = leftMargin([...gantt.rows.map(({ name }) => name), ...(below?.names ?? [])]);
  const hints = [
    hint,
    gantt.origin && `Times in ${gantt.time_zone}`,
    isCrowded(gantt.bars, view.range) && "Thin bars are merged: zoom in to see each",
  ];
  return (
    <Section
      title="Schedule"
      hint={hints.filter(Boolean).join(" · ")}
      actions={
        <Group gap="xs">
          {actions}
          {fold && (
            <Switch
              size="xs"
              label="Fold closed time"
              checked={Boolean(folding)}
              onChange={({ target }) => fold.choose(target.checked)}
            />
          )}
          <ZoomControls view={view} folding={folding} />
        </Group>
      }
    >
      <GanttChart {...{ gantt, view, margin, around, beside, folding }} {...selecting} />
      {below?.draw(margin)}
      <TimeSlider view={view} clock={gantt} />
      <GanttLegend gantt={gantt} {...selecting}>
        {beside && beside.times.length > 0 && <Key mark="beside">{beside.label}</Key>}
        {keys}
      </GanttLegend>
      {footer ?? <BatchRoute gantt={gantt} {...selecting} />}
    </Section>
  );
}
