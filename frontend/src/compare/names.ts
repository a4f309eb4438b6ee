import type { Job } from "../api/types";

export const MOST_COMPARED = 4;

export function compareAddress(...jobIds: string[]): string {
  return `/compare?${new URLSearchParams(jobIds.map((id) => ["job", id]))}`;
}

/** The letter that stands for a result in the table and over its chart. */
export function letterAt(position: number): string {
  return String.fromCharCode("A".charCodeAt(0) + position);
}

export function resultName({ name, label }: Job): string {
  return [name || "Untitled", label].filter(Boolean).join(" · ");
}
