import { ActionIcon, Group, SegmentedControl, Slider } from "@mantine/core";
import { Maximize, ZoomIn, ZoomOut } from "lucide-react";
import { useState } from "react";
import { IconButton } from "../../components/IconButton";
import { type Clock, moment, scaled } from "../time";
import { type Folding, placesOf, timesOf, UNFOLDED } from "./folding";
import type { TimeWindow } from "./useTimeWindow";

export function ZoomControls({ view, folding = UNFOLDED }: { view: TimeWindow; folding?: Folding }) {
  const { range, widest, show, drag, setDrag } = view;
  const zoom = (factor: number) => show(timesOf(folding, scaled(placesOf(folding, range), factor)));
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
      <ActionIcon.Group data-repeats>
        <IconButton label="Zoom in" icon={ZoomIn} onClick={() => zoom(0.5)} />
        <IconButton
          label="Zoom out"
          icon={ZoomOut}
          disabled={range[1] - range[0] >= widest * 0.999}
          onClick={() => zoom(2)}
        />
        <IconButton label="Reset the view" icon={Maximize} onClick={() => show(null)} />
      </ActionIcon.Group>
    </Group>
  );
}

/** Moves a zoomed view along the schedule. */
export function TimeSlider({ view: { range, start, end, show }, clock }: { view: TimeWindow; clock: Clock }) {
  const [held, setHeld] = useState<number | null>(null);
  const span = range[1] - range[0];
  if (span >= (end - start) * 0.999) return null;
  const travel = end - start - span;
  const steps = Math.max(100, Math.ceil((4 * travel) / span));
  const startAt = (step: number) => start + (step / steps) * travel;
  return (
    <Slider
      mt="xs"
      mx="md"
      size="sm"
      thumbLabel="Position in the schedule"
      max={steps}
      value={held ?? Math.round(((range[0] - start) / travel) * steps)}
      label={(step) => moment(clock, span > 10 ? Math.floor(startAt(step)) : startAt(step))}
      onChange={setHeld}
      onChangeEnd={(step) => {
        setHeld(null);
        show([startAt(step), startAt(step) + span]);
      }}
    />
  );
}
