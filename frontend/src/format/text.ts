const NUMBER = new Intl.NumberFormat("en", { maximumFractionDigits: 6 });
const ROUNDED = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const MARKUP: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;" };

/** A number as the documents hold it: thousands separated, no trailing zeros. */
export function shown(number: number): string {
  return NUMBER.format(number);
}

export function rounded(number: number): string {
  return ROUNDED.format(number);
}

export function percent(share: number): string {
  const hundredths = share * 100;
  if (hundredths > 0 && hundredths < 0.1) return "under 0.1%";
  return `${hundredths.toFixed(Math.abs(hundredths) < 10 && hundredths !== 0 ? 1 : 0)}%`;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${shown(count)} ${count === 1 ? one : many}`;
}

export function elapsed(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(2)} s`;
  const whole = Math.round(seconds);
  return whole < 120 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.?!]$/.test(text) ? "" : ".");
}

/** Plotly reads tags, entities and %{templates} in any text it draws, and names are users' text. */
export function escaped(text: string): string {
  return text.replace(/[&<>%]/g, (mark) => MARKUP[mark] ?? mark);
}

const WHEN = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

/** An instant on the reader's own clock. */
export function when(instant: string): string {
  return WHEN.format(new Date(instant));
}
