// From the palettes of Okabe and Ito and of Paul Tol, which are made for colour-blind readers.
// Colours repeat beyond these, so labels and hovers always name the product too.
const PALETTE = [
  "#0072b2",
  "#e69f00",
  "#009e73",
  "#cc79a7",
  "#56b4e9",
  "#d55e00",
  "#332288",
  "#f0e442",
  "#882255",
  "#9adfc9",
  "#663300",
  "#ffccaa",
] as const;

export const INK = "#1b2733";
export const MUTED = "#5b6875";
export const GRID = "#e6eaee";
export const BLUE = PALETTE[0];
export const VERMILION = PALETTE[5];
export const LATE = "#b03a00";
export const FONT = "Inter Variable, system-ui, sans-serif";

export function colourAt(position: number): string {
  return PALETTE[position % PALETTE.length] ?? MUTED;
}

/** The colours that products state, by name. */
export type StatedColours = Readonly<Record<string, string>>;

/** Colours by name, as stated or else in the order of the problem's list, so that a product looks the same in every chart. */
export function colouring(names: readonly string[], stated: StatedColours = {}): (name: string) => string {
  const colours = new Map([...names.map((name, at) => [name, colourAt(at)] as const), ...Object.entries(stated)]);
  return (name) => colours.get(name) ?? MUTED;
}

export function statedColours(products: readonly { name: string; colour?: string | null }[]): StatedColours {
  return Object.fromEntries(products.flatMap(({ name, colour }) => (colour ? [[name, colour]] : [])));
}

function channels(colour: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
}

/** `colour` with this share of `other` mixed in. */
export function mixed(colour: string, other: string, share: number): string {
  const target = channels(other);
  const blend = channels(colour).map((value, at) => Math.round(value + ((target[at] ?? 0) - value) * share));
  return `#${blend.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}

export function paled(colour: string, share: number): string {
  return mixed(colour, "#ffffff", share);
}

function luminance(colour: string): number {
  const [red = 0, green = 0, blue = 0] = channels(colour).map((value) => (value / 255) ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

export function inkOn(colour: string): string {
  return luminance(colour) > 0.19 ? "#000000" : "#ffffff";
}

/** An outline for a colour that would be lost on the page, as a white paint's is. Otherwise `usual`. */
export function edgeOf(colour: string, usual: string): string {
  return luminance(colour) > 0.7 ? mixed(colour, "#000000", 0.45) : usual;
}
