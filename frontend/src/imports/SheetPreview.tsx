import { Text } from "@mantine/core";
import type { PreviewError, PreviewSheet } from "../api/types";
import { counted } from "../format/text";
import { Cell } from "../grid/Cell";
import classes from "../grid/grid.module.css";

interface Props {
  sheet: PreviewSheet;
  errors: PreviewError[];
  onCorrect: (address: string, text: string) => void;
}

function letters(column: number): string {
  return (column >= 26 ? letters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
}

/** A sheet as the file has it, with Excel's own letters and numbers. What is typed here replaces a cell. */
export function SheetPreview({ sheet, errors, onCorrect }: Props) {
  // A sheet with no header has it in row 0.
  const rows = [sheet.header, ...sheet.rows].filter(({ number }) => number > 0);
  const width = Math.max(
    ...rows.map(({ cells }) => cells.findLastIndex(Boolean) + 1),
    ...errors.map((e) => e.column ?? 0),
  );
  const columns = Array.from({ length: width }, (_, column) => letters(column));
  const prefix = sheet.name && `${sheet.name}!`;
  const minWidth = 44 + 105 * width;
  return (
    <>
      <div className={classes.frame}>
        <table
          className={classes.grid}
          aria-label={sheet.name || "The file"}
          style={{ minWidth, maxWidth: 2 * minWidth }}
        >
          <thead>
            <tr>
              <th style={{ width: 44 }}>Row</th>
              {columns.map((letter) => (
                <th key={letter}>{letter}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(({ number, cells }) => (
              <tr key={number} style={{ fontWeight: number === sheet.header.number ? 600 : undefined }}>
                <th scope="row">{number}</th>
                {columns.map((letter, column) => (
                  <Cell
                    key={`${letter} ${cells[column]}`}
                    aria-label={`Cell ${letter}${number}`}
                    value={cells[column] ?? ""}
                    error={errors.find((error) => error.row === number && (error.column ?? 1) === column + 1)?.detail}
                    waits
                    onChange={(text) => onCorrect(`${prefix}${letter}${number}`, text)}
                  />
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <Text size="xs" c="dimmed" mt={4}>
        {sheet.total > sheet.rows.length && `${counted(sheet.total - sheet.rows.length, "more row")} not shown. `}
        What you type here is imported in place of the cell. Your file stays as it is.
      </Text>
    </>
  );
}
