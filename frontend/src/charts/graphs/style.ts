import type { StylesheetJson } from "cytoscape";
import { FONT, INK, MUTED } from "../colours";
import { breadth } from "../shortening";

/** What all graphs share. A node's data holds its `label`, `fill`, `ink`, `outline` and `width`. */
export function graphStyle(...rules: { selector: string; style: Record<string, unknown> }[]): StylesheetJson {
  const text = { "font-family": FONT, "font-size": 12 };
  return [
    {
      selector: "node",
      style: {
        ...text,
        label: "data(label)",
        color: "data(ink)",
        "text-valign": "center",
        shape: "round-rectangle",
        width: "data(width)",
        height: 26,
        "background-color": "data(fill)",
        "border-color": "data(outline)",
        "border-width": 1.5,
        "overlay-opacity": 0,
      },
    },
    {
      selector: "edge",
      style: {
        ...text,
        "font-size": 11,
        color: INK,
        width: 1.4,
        "curve-style": "bezier",
        "line-color": MUTED,
        "target-arrow-color": MUTED,
        "target-arrow-shape": "triangle",
        "arrow-scale": 0.9,
        "text-background-color": "#ffffff",
        "text-background-opacity": 1,
        "text-background-padding": 1.5,
        events: "no",
      },
    },
    { selector: "edge[label]", style: { label: "data(label)" } },
    ...rules,
  ] as StylesheetJson;
}

export function clipped(text: string, letters: number): string {
  return text.length > letters ? `${text.slice(0, letters - 1)}…` : text;
}

export function nodeWidth(label: string): number {
  return Math.max(44, ...label.split("\n").map((line) => Math.ceil(breadth(line) * 7) + 18));
}

export function nodeHeight(label: string): number {
  return 12 + 14 * label.split("\n").length;
}
