import type { LayoutAxis } from "plotly.js";
import { escaped } from "../../format/text";
import { GRID } from "../colours";
import { breadth, shortening, wrapped } from "../shortening";
import { type Clock, dateTicks, momentTick, type Range } from "../time";
import { type Folding, placesOf, UNFOLDED } from "./folding";

const LONGEST_LINE = 22;
const LETTER_PIXELS = 7.5;
const LABEL_PADDING = 14;
const TICK_PIXELS = 95;
const NARROW_CHART = 480;

/** Room for the longest of these row labels. Charts that share a time axis share this margin. */
export function leftMargin(names: string[]): number {
  const letters = names.reduce((most, name) => Math.max(most, Math.min(breadth(name), LONGEST_LINE)), 4);
  return Math.ceil(letters * LETTER_PIXELS) + LABEL_PADDING;
}

/** The margins of a chart of this width. On a phone, the labels give way to the bars. */
export function marginsAt(width: number, wanted: number): { left: number; right: number } {
  if (!width || width >= NARROW_CHART) return { left: wanted, right: 40 };
  return { left: Math.min(wanted, Math.round(width * 0.32)), right: 28 };
}

/** Labels that fit the margin in at most so many lines. Different names never get the same label. */
export function rowLabels(names: string[], margin: number, lines: number): string[] {
  const room = (margin - LABEL_PADDING) / LETTER_PIXELS;
  // Each name is cut by the width of its own letters, and among all names cut to that length.
  const cuts = new Map<number, (name: string) => string>();
  return names.map((name) => {
    const letters = Math.max(4, Math.floor((room * name.length) / (breadth(name) || 1) + 1e-9));
    const short = cuts.get(letters) ?? shortening(names, letters * lines);
    cuts.set(letters, short);
    const label = short(name);
    const atSpaces = wrapped(label, letters);
    const evenly = label.match(new RegExp(`.{1,${letters}}`, "gu")) ?? [];
    return (atSpaces.length <= lines ? atSpaces : evenly).map(escaped).join("<br>");
  });
}

export function timeAxis(clock: Clock, range: Range, pixels: number, folding = UNFOLDED): Partial<LayoutAxis> {
  const most = Math.max(2, Math.floor(pixels / TICK_PIXELS));
  const axis = { type: "linear", gridcolor: GRID, zeroline: false, tickangle: 0 } as const;
  if (!clock.origin) {
    return { ...axis, range: [...range], nticks: most, tickformat: ",.12~r", ticksuffix: ` ${clock.time_unit}` };
  }
  const dated = { ...clock, origin: clock.origin };
  const ticks = folding.folds.length ? foldedTicks(dated, range, most, folding) : dateTicks(dated, range, most);
  return {
    ...axis,
    range: [...placesOf(folding, range)],
    tickvals: ticks.map(({ time }) => folding.place(time)),
    ticktext: ticks.map(({ text }) => text),
  };
}

/** A tick where the plant opens again, and at round times of open time wherever there is room. */
function foldedTicks(clock: Clock & { origin: string }, range: Range, most: number, folding: Folding) {
  const [from, to] = placesOf(folding, range);
  const isNear = (time: number) => Math.abs(folding.place(time) - (from + to) / 2) <= 1.5 * (to - from);
  const isOpen = (time: number) => !folding.folds.some(([start, end]) => start <= time && time < end);
  const openings = [0, ...folding.folds.map(([, end]) => end)].filter((time) => isNear(time) && isOpen(time));
  const round = dateTicks(clock, range, (most * (range[1] - range[0])) / (to - from)).map(({ time }) => time);
  const least = (0.8 * (to - from)) / most;
  const kept: number[] = [];
  for (const time of [...openings, ...round.filter(isOpen)]) {
    if (kept.every((other) => Math.abs(folding.place(other) - folding.place(time)) >= least)) kept.push(time);
  }
  return kept.sort((first, second) => first - second).map((time) => ({ time, text: momentTick(clock, time) }));
}
