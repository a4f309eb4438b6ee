import { elapsed } from "../format/text";

export function duration(seconds: number | null): string {
  if (seconds === null) return "–";
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return elapsed(seconds).replace(" min 0 s", " min");
  return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
}

/** Whole seconds between two instants of the server's clock. */
export function between(first: string, last: string): string {
  const seconds = Math.max(0, Math.round((Date.parse(last) - Date.parse(first)) / 1000));
  if (seconds === 0) return "under 1 s";
  return seconds < 10 ? `${seconds} s` : duration(seconds);
}

/** "user:Ada" is Ada, and "key:mes" is mes (key). */
export function who(caller: string): string {
  return caller.startsWith("key:") ? `${caller.slice(4)} (key)` : caller.replace(/^user:/, "");
}
