import { VisuallyHidden } from "@mantine/core";
import {
  type KeyboardEvent,
  type PointerEvent,
  type ReactNode,
  type SyntheticEvent,
  useMemo,
  useRef,
  useState,
} from "react";
import type { Gantt, GanttOperation, RecipeProblem } from "../api/types";
import { Overlay, pixelsPerTime, type Scale, timeAt } from "../charts/gantt/Overlay";
import { isCrowded } from "../charts/gantt/visible";
import { operationName } from "../charts/gantt/wording";
import { moment } from "../charts/time";
import { Ghost } from "./Ghost";
import { gridStep, magnets, neighbour, nudged, type Placement, snapped, unitsFor } from "./placing";
import { useResting } from "./useResting";
import classes from "./workbench.module.css";

// A press that travels less than this is a click.
const SLOP_PIXELS = 4;
const ARROWS: Record<string, [across: number, down: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

interface Props {
  scale: Scale;
  gantt: Gantt;
  problem: RecipeProblem;
  now: number;
  selected?: GanttOperation;
  /** A move that the server is working on. */
  pending?: Placement;
  marks: ReactNode;
  onSelect: (operation: GanttOperation | null) => void;
  /** Absent for a reader, who may only select. */
  onMove?: (placement: Placement) => void;
  /** Gets a placement that is being held still, and null when it no longer is. */
  onConsider: (placement: Placement | null) => void;
  onPin: () => void;
  children: ReactNode;
}

/** Takes the presses that land on an operation, and the keyboard. All other gestures go on to the chart. */
export function DragSurface({ scale, gantt, problem, now, selected, pending, marks, children, ...on }: Props) {
  const [ghost, showGhost] = useState<Placement | null>(null);
  // Pointer moves are rendered late, so a quick drop would find an older position in `ghost`.
  const carried = useRef<Placement | null>(null);
  const [isOver, setOver] = useState(false);
  const press = useRef<{ operation: GanttOperation; x: number; y: number; lead: number; dragged?: boolean }>(null);
  const density = pixelsPerTime(scale);
  const step = gridStep(gantt, density);
  const near = (operation: GanttOperation, unit: string) => [now, ...magnets(gantt, operation, unit)];
  const shown = ghost ?? pending;
  useResting(ghost, on.onConsider);
  // Merged bars are not where their operations are, so there a drag zooms.
  const isMerged = useMemo(() => isCrowded(gantt.bars, scale.range), [gantt, scale.range]);
  const graspable = isMerged ? (selected ? [selected] : []) : gantt.operations;

  function setGhost(placement: Placement | null) {
    carried.current = placement;
    showGhost(placement);
  }

  function pointed({ clientX, clientY, currentTarget }: PointerEvent) {
    const corner = currentTarget.getBoundingClientRect();
    const time = timeAt(scale, clientX - corner.left);
    return { time, row: gantt.rows[Math.floor((clientY - corner.top - scale.top) / scale.rowHeight)] };
  }

  function under(event: PointerEvent) {
    const { time, row } = pointed(event);
    if (time < scale.range[0] || time > scale.range[1]) return undefined;
    const within = (margin: number) =>
      graspable.find((each) => each.unit === row?.name && time >= each.start - margin && time < each.release + margin);
    return within(0) ?? within(2 / density);
  }

  function grab(event: PointerEvent<HTMLElement>) {
    const operation = event.button === 0 && !pending && under(event);
    if (!operation) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    press.current = { operation, x: event.clientX, y: event.clientY, lead: pointed(event).time - operation.start };
  }

  function carry(event: PointerEvent) {
    const held = press.current;
    if (!held) return setOver(Boolean(on.onMove && under(event)));
    held.dragged ||= Boolean(on.onMove) && Math.hypot(event.clientX - held.x, event.clientY - held.y) >= SLOP_PIXELS;
    if (!held.dragged) return;
    const [{ operation }, { time, row }] = [held, pointed(event)];
    const unit = row?.kind === "unit" ? row.name : (carried.current?.unit ?? operation.unit);
    setGhost({ operation, unit, start: snapped(time - held.lead, near(operation, unit), step, density) });
  }

  function cancel() {
    press.current = null;
    setGhost(null);
  }

  function land() {
    const to = carried.current;
    if (to && (to.unit !== to.operation.unit || to.start !== to.operation.start)) on.onMove?.(to);
    cancel();
  }

  function drop(event: PointerEvent) {
    if (!press.current) return;
    carry(event);
    on.onSelect(press.current.operation);
    if (press.current.dragged) land();
    else cancel();
  }

  function nudge(operation: GanttOperation, across: number, down: number) {
    const from = carried.current ?? { operation, unit: operation.unit, start: operation.start };
    const able = gantt.rows.map(({ name }) => name).filter((name) => Object.hasOwn(unitsFor(problem, operation), name));
    const unit = able[able.indexOf(from.unit) + down] ?? from.unit;
    setGhost({ operation, unit, start: across ? nudged(from.start, near(operation, unit), step, across) : from.start });
  }

  function key(event: KeyboardEvent) {
    const arrow = ARROWS[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || pending) return;
    if (arrow && selected && on.onMove && (event.shiftKey || carried.current)) nudge(selected, ...arrow);
    else if (arrow) {
      const first = () => gantt.operations.find(({ release }) => release > Math.max(now, scale.range[0]));
      on.onSelect((selected ? neighbour(gantt, selected, ...arrow) : first()) ?? selected ?? null);
    } else if (event.key === "Enter") land();
    else if (event.key === "Escape") carried.current ? cancel() : on.onSelect(null);
    else if (event.key.toLowerCase() === "p") on.onPin();
    else return;
    event.preventDefault();
  }

  // Plotly would start to zoom.
  const keepFromChart = (event: SyntheticEvent) => press.current && event.stopPropagation();
  const spoken = shown ?? (selected && { ...selected, operation: selected });
  return (
    <div
      role="application"
      aria-label="Schedule editor"
      aria-describedby="editing-help"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: an application takes the focus, and the keys with it.
      tabIndex={0}
      className={classes.surface}
      data-grip={ghost ? "held" : isOver ? "over" : undefined}
      onPointerDownCapture={grab}
      onMouseDownCapture={keepFromChart}
      onTouchStartCapture={keepFromChart}
      onPointerMove={carry}
      onPointerUp={drop}
      onPointerCancel={cancel}
      onKeyDown={key}
      onBlur={cancel}
    >
      <Overlay
        scale={scale}
        marks={
          <>
            {marks}
            {shown && (
              <Ghost scale={scale} gantt={gantt} placement={shown} units={unitsFor(problem, shown.operation)} />
            )}
          </>
        }
      >
        {children}
      </Overlay>
      <VisuallyHidden aria-live="polite">
        {spoken &&
          `${operationName(spoken.operation)} ${shown ? "to" : "on"} ${spoken.unit}, ${moment(gantt, spoken.start)}`}
      </VisuallyHidden>
    </div>
  );
}
