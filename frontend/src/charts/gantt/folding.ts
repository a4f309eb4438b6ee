import type { Range } from "../time";

/** An axis on which some stretches of time are drawn short. It only ever rises, so each place has one time. */
export interface Folding {
  folds: Range[];
  /** The place of a time on the axis. */
  place: (time: number) => number;
  /** The time at a place on the axis. */
  time: (place: number) => number;
}

export const UNFOLDED: Folding = { folds: [], place: (time) => time, time: (place) => place };

/** The folds together take this share of the open time, so that each can still be seen. */
const FOLDED_SHARE = 0.06;
const WIDEST_FOLD = 0.012;

/** An axis of this length with these sorted stretches folded. One that is too short to gain anything stays. */
export function foldingOf(stretches: Range[], length: number): Folding {
  const open = stretches.reduce((left, [from, to]) => left - (to - from), length);
  const sliver = open * Math.min(WIDEST_FOLD, FOLDED_SHARE / stretches.length);
  const folds = stretches.filter(([from, to]) => to - from > sliver);
  if (!folds.length || sliver <= 0) return UNFOLDED;
  const times = folds.flat();
  let saved = 0;
  const places = folds.flatMap(([from, to]) => {
    const start = from - saved;
    saved += to - from - sliver;
    return [start, start + sliver];
  });
  return { folds, place: (time) => mapped(time, times, places), time: (place) => mapped(place, places, times) };
}

/** Linear between the corners, and with a slope of 1 beyond them. */
function mapped(value: number, from: number[], to: number[]): number {
  let low = 0;
  let high = from.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((from[middle] ?? 0) <= value) low = middle + 1;
    else high = middle;
  }
  const before = Math.max(0, low - 1);
  const start = from[before] ?? 0;
  const image = to[before] ?? 0;
  if (low === 0 || low === from.length) return image + value - start;
  return image + ((value - start) * ((to[low] ?? 0) - image)) / ((from[low] ?? 0) - start);
}

export function placesOf({ place }: Folding, [start, end]: Range): Range {
  return [place(start), place(end)];
}

export function timesOf({ time }: Folding, [start, end]: Range): Range {
  return [time(start), time(end)];
}
