import type { ReactNode } from "react";
import type { Range } from "../time";
import { type Folding, placesOf, UNFOLDED } from "./folding";

/** Where a Gantt chart draws its times and rows, in pixels from its top left corner. */
export interface Scale {
  range: Range;
  left: number;
  top: number;
  width: number;
  height: number;
  rowHeight: number;
  /** Absent where all time is drawn alike. */
  folding?: Folding;
}

/** Wraps a chart's plot, to draw over it or to take its gestures. */
export type Around = (scale: Scale, plot: ReactNode) => ReactNode;

/** In time that is not folded away. */
export function pixelsPerTime({ range, width, folding = UNFOLDED }: Scale): number {
  const [from, to] = placesOf(folding, range);
  return width / (to - from);
}

/** The time at a distance from the chart's left edge. */
export function timeAt(scale: Scale, x: number): number {
  const { place, time } = scale.folding ?? UNFOLDED;
  return time(place(scale.range[0]) + (x - scale.left) / pixelsPerTime(scale));
}

export function xOf(scale: Scale, time: number): number {
  const { place } = scale.folding ?? UNFOLDED;
  const x = scale.left + (place(time) - place(scale.range[0])) * pixelsPerTime(scale);
  // Far outside the view, a dashed line would take long to draw.
  return Math.round(Math.min(Math.max(x, -500), scale.left + scale.width + 500));
}

/** The middle of a row. */
export function yOf(scale: Scale, row: number): number {
  return scale.top + (row + 0.5) * scale.rowHeight;
}

export function inView({ range }: Scale, start: number, end = start): boolean {
  return end >= range[0] && start <= range[1];
}

/** The outline of a bar, as a path. */
export function box(scale: Scale, row: number, start: number, end: number, thickness = 0.78): string {
  const [x, height] = [xOf(scale, start), scale.rowHeight * thickness];
  return `M${x} ${yOf(scale, row) - height / 2}H${Math.max(xOf(scale, end), x + 2)}v${height}H${x}z`;
}

/** One path for many marks. Those that fall on the same pixels are drawn once. */
export function joined(paths: string[]): string {
  return [...new Set(paths)].join("");
}

/** Marks over a plot, cut off at the edges of its time axis. The pointer goes through them. */
export function Overlay({ scale, marks, children }: { scale: Scale; marks: ReactNode; children: ReactNode }) {
  const [left, width, height] = [scale.left - 6, scale.width + 12, scale.top + scale.height + 4];
  return (
    <div style={{ position: "relative" }}>
      {children}
      {scale.width > 0 && (
        <svg
          aria-hidden="true"
          width={width}
          height={height}
          viewBox={`${left} 0 ${width} ${height}`}
          style={{ position: "absolute", top: 0, left, pointerEvents: "none" }}
        >
          {marks}
        </svg>
      )}
    </div>
  );
}
