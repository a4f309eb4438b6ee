import type { LayoutAxis } from "plotly.js";
import { escaped } from "../../format/text";
import { GRID } from "../colours";
import { type Clock, dateTicks, type Range } from "../time";

export const RIGHT_MARGIN = 40;
const LONGEST_NAME = 22;

export function rowLabel(name: string): string {
  return escaped(name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name);
}

/** Room for the longest of these row labels. Charts that share a time axis share this margin. */
export function leftMargin(names: string[]): number {
  const letters = names.reduce((most, name) => Math.max(most, Math.min(name.length, LONGEST_NAME)), 4);
  return letters * 7.5 + 14;
}

export function timeAxis(clock: Clock, range: Range, pixels: number): Partial<LayoutAxis> {
  const most = Math.max(2, Math.floor(pixels / 95));
  const axis = { type: "linear", range: [...range], gridcolor: GRID, zeroline: false, tickangle: 0 } as const;
  if (!clock.origin) {
    return { ...axis, range: [...range], nticks: most, tickformat: ",.12~r", ticksuffix: ` ${clock.time_unit}` };
  }
  const ticks = dateTicks({ ...clock, origin: clock.origin }, range, most);
  return {
    ...axis,
    range: [...range],
    tickvals: ticks.map(({ time }) => time),
    ticktext: ticks.map(({ text }) => text),
  };
}
