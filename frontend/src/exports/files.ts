import { Refusal } from "../api/client";
import type { ProblemDetail } from "../api/types";

// Browsers draw nothing on a canvas much taller than this.
const TALLEST = 16_000;
// A download has taken its content long before this.
const KEPT_MS = 60_000;

interface Fetched {
  content: Blob;
  name: string;
}

/** A file with the name that the server gives it. A refusal is thrown, so that it is shown and not saved. */
export async function fetched(address: string): Promise<Fetched> {
  const response = await fetch(address).catch(() => {
    throw new Refusal(0, "The server is not answering. Check that Batchwright is running.");
  });
  if (!response.ok) {
    const { detail, errors }: Partial<ProblemDetail> = await response.json().catch(() => ({}));
    throw new Refusal(response.status, detail ?? `The server answered with status ${response.status}.`, errors);
  }
  const name = response.headers.get("Content-Disposition")?.match(/filename\*=UTF-8''(.+)$/)?.[1] ?? "";
  return { content: await response.blob(), name: decodeURIComponent(name) };
}

export function save({ content, name }: Fetched) {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

export async function asPng(svg: Fetched): Promise<Fetched> {
  const picture = Object.assign(new Image(), { src: URL.createObjectURL(svg.content) });
  await picture.decode().finally(() => URL.revokeObjectURL(picture.src));
  const scale = Math.min(2, TALLEST / picture.height);
  const size = { width: picture.width * scale, height: picture.height * scale };
  const canvas = Object.assign(document.createElement("canvas"), size);
  canvas.getContext("2d")?.drawImage(picture, 0, 0, size.width, size.height);
  const content = await new Promise<Blob | null>((made) => canvas.toBlob(made));
  if (!content) throw new Error("The chart is too large for a PNG. Choose fewer days or units, or take the SVG.");
  return { content, name: svg.name.replace(/svg$/, "png") };
}

export function print(address: string) {
  const report = window.open(address);
  if (!report) throw new Error("The browser did not open the report's tab. Allow pop-ups for this site.");
  report.addEventListener("load", () => report.print());
}
