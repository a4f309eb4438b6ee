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

const UNIT = /\s*[([](s|min|h|d)[)\]]$/i;
const folded = (heading: string) =>
  heading
    .replace(UNIT, "")
    .toLowerCase()
    .replace(/[\s_]+/g, "");

/**
 * Where a pasted block goes. If its first row repeats the table's headings, each column goes under its own, in any
 * order, and a unit in the heading goes with the numbers. The same holds for the labels of a matrix's rows.
 */
export function placed(
  block: string[][],
  at: { row: number; column: number },
  headings: string[],
  rowLabels?: string[],
): { edits: Edit[]; leftOut: number } {
  const [first = [], ...rest] = block;
  const matches = first.map((cell) => headings.findIndex((heading) => folded(heading) === folded(cell)));
  const known = matches.filter((column) => column >= 0).length;
  const filled = first.filter(Boolean).length;
  const hasHeader = rest.length > 0 && known >= (filled > 1 ? 2 : 1) && 2 * known >= filled;
  const body = hasHeader ? rest : block;
  const isLabelled = hasHeader && rowLabels !== undefined && matches[0] === -1;
  const edits: Edit[] = [];
  let leftOut = 0;
  body.forEach((cells, offset) => {
    const row = isLabelled ? rowLabels.indexOf(cells[0] ?? "") : at.row + offset;
    cells.forEach((text, position) => {
      if (isLabelled && position === 0) return;
      const column = hasHeader ? (matches[position] ?? -1) : at.column + position;
      const unit = hasHeader && /^[\d.,]+$/.test(text) && first[position]?.match(UNIT)?.[1];
      const fits = column >= 0 && column < headings.length && row >= 0 && row < (rowLabels?.length ?? Infinity);
      if (fits) edits.push({ row, column, text: unit ? `${text} ${unit}` : text });
      else if (text) leftOut += 1;
    });
  });
  return { edits, leftOut };
}

/** A copy of the rows with these edits. `blank` is what a new row starts as. */
export function edited(rows: string[][], edits: Edit[], blank: string[]): string[][] {
  const result = [...rows];
  for (const { row, column, text } of edits) {
    while (result.length <= row) result.push(blank);
    result[row] = Object.assign([...blank], result[row], { [column]: text });
  }
  return result;
}

export function moved<T>(items: T[], from: number, to: number): T[] {
  return items.toSpliced(from, 1).toSpliced(to, 0, ...items.slice(from, from + 1));
}
