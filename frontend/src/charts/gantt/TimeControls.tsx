import { ActionIcon, Group, SegmentedControl, Slider } from "@mantine/core";
import { Maximize, ZoomIn, ZoomOut } from "lucide-react";
import { useState } from "react";
import { IconButton } from "../../components/IconButton";
import { type Clock, moment, scaled } from "../time";
import type { TimeWindow } from "./useTimeWindow";

export function ZoomControls({ view: { range, widest, show, drag, setDrag } }: { view: TimeWindow }) {
  return (
    <Group gap="xs">
      <SegmentedControl
        size="xs"
        aria-label="What dragging does"
        value={drag}
        onChange={(value) => setDrag(value === "pan" ? "pan" : "zoom")}
        data={[
          { value: "zoom", label: "Drag to zoom" },
          { value: "pan", label: "Drag to pan" },
        ]}
      />
      <ActionIcon.Group>
        <IconButton label="Zoom in" icon={ZoomIn} onClick={() => show(scaled(range, 0.5))} />
        <IconButton
          label="Zoom out"
          icon={ZoomOut}
          disabled={range[1] - range[0] >= widest * 0.999}
          onClick={() => show(scaled(range, 2))}
        />
        <IconButton label="Reset the view" icon={Maximize} onClick={() => show(null)} />
      </ActionIcon.Group>
    </Group>
  );
}

/** Moves a zoomed view along the schedule. */
export function TimeSlider({ view: { range, end, show }, clock }: { view: TimeWindow; clock: Clock }) {
  const [held, setHeld] = useState<number | null>(null);
  const span = range[1] - range[0];
  if (span >= end * 0.999) return null;
  const steps = Math.max(100, Math.ceil((4 * (end - span)) / span));
  const startAt = (step: number) => (step / steps) * (end - span);
  return (
    <Slider
      mt="xs"
      mx="md"
      size="sm"
      thumbLabel="Position in the schedule"
      max={steps}
      value={held ?? Math.round((range[0] / (end - span)) * steps)}
      label={(step) => moment(clock, span > 10 ? Math.floor(startAt(step)) : startAt(step))}
      onChange={setHeld}
      onChangeEnd={(step) => {
        setHeld(null);
        show([startAt(step), startAt(step) + span]);
      }}
    />
  );
}
