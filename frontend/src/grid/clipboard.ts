export interface Edit {
  row: number;
  column: number;
  text: string;
}

const RULE = /^(?=.*--)[-|+: ]+$/;

/** A table from a chat or a wiki, with tabs between its cells. Any other text stays as it is. */
function withoutMarkdown(text: string): string {
  const fenced = /^ {0,3}```+[\w ]*\n(.*?)\n {0,3}```/ms.exec(text)?.[1];
  const lines = (fenced ?? text).split("\n");
  if (lines.some((line) => line.includes("|") && RULE.test(line))) {
    const rows = lines.filter((line) => line.includes("|") && !RULE.test(line));
    return rows.map((line) => line.replace(/^\s*\||\|\s*$/g, "").replaceAll("|", "\t")).join("\n");
  }
  if (fenced === undefined || fenced.includes("\t")) return fenced ?? text;
  const delimiter = lines[0]?.includes(";") ? ";" : ",";
  return fenced.replace(/"((?:[^"]|"")*)"|[,;]/g, (mark, quoted?: string) =>
    quoted === undefined ? mark.replace(delimiter, "\t") : quoted.replaceAll('""', '"'),
  );
}

/** The cells that a spreadsheet puts on the clipboard. It quotes only a cell that holds a line break or a tab. */
export function cellsIn(clipboard: string): string[][] {
  const text = withoutMarkdown(clipboard.replace(/\r\n?/g, "\n")).replace(/\n+$/, "");
  const rows: string[][] = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))([\t\n]|$)/g)) {
    rows.at(-1)?.push((quoted?.replaceAll('""', '"') ?? plain ?? "").replace(/\s+/g, " ").trim());
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

/** Where a block goes in a matrix. If its first row repeats the labels, each cell goes by those, in any order. */
export function placedInMatrix(
  block: string[][],
  at: { row: number; column: number },
  labels: string[],
): { edits: Edit[]; leftOut: number } {
  const folded = labels.map((label) => label.toLowerCase());
  const positionOf = (text = "") => (labels.includes(text) ? labels.indexOf(text) : folded.indexOf(text.toLowerCase()));
  const [first = [], ...rest] = block;
  const columns = first.map(positionOf);
  const known = columns.filter((column) => column >= 0).length;
  const filled = first.filter(Boolean).length;
  const hasHeader = rest.length > 0 && known >= (filled > 1 ? 2 : 1) && 2 * known >= filled;
  const isLabelled = hasHeader && columns[0] === -1;
  const edits: Edit[] = [];
  let leftOut = 0;
  for (const [offset, cells] of (hasHeader ? rest : block).entries()) {
    const row = isLabelled ? positionOf(cells[0]) : at.row + offset;
    for (const [position, text] of cells.entries()) {
      if (isLabelled && position === 0) continue;
      const column = hasHeader ? (columns[position] ?? -1) : at.column + position;
      if (row in labels && column in labels) edits.push({ row, column, text });
      else if (text) leftOut += 1;
    }
  }
  return { edits, leftOut };
}
