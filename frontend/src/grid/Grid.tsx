import { Anchor, Group, Text, VisuallyHidden } from "@mantine/core";
import { ArrowDown, ArrowUp, Trash2 } from "lucide-react";
import { type ClipboardEvent, type KeyboardEvent, useId, useState } from "react";
import { useMayPlan } from "../access/roles";
import { IconButton } from "../components/IconButton";
import { usePaged } from "../components/paging";
import { counted } from "../format/text";
import { Cell } from "./Cell";
import { cellsIn, type Edit, placed } from "./clipboard";
import classes from "./grid.module.css";

const ROWS_A_PAGE = 30;
const QUIET = { variant: "subtle", color: "gray", size: 25 } as const;

export interface GridColumn {
  title: string;
  hint?: string;
  /** The least width, in pixels. */
  width: number;
  /** Offered as the user types. */
  options?: string[];
  /** What an empty cell stands for. */
  fallback?: (row: number) => string | undefined;
  /** Other cells refer to this one's name. */
  isKey?: boolean;
}

export interface CellError {
  row: number;
  column: number;
  message: string;
}

interface Props {
  label: string;
  columns: GridColumn[];
  rows: string[][];
  errors: CellError[];
  /** A matrix has these in place of row numbers, and no row can be added. */
  rowLabels?: string[];
  nameCell?: (title: string, row: number) => string;
  /** An edit may lie below the last row. */
  onEdit: (edits: Edit[], how: "typed" | "pasted") => void;
  onRemove?: (row: number) => void;
  onMove?: (from: number, to: number) => void;
}

/** A table that is edited as a spreadsheet is. Its last row is always empty, and typing there adds one. */
export function Grid({ label, columns, rows, errors, rowLabels, nameCell, onEdit, onRemove, onMove }: Props) {
  const id = useId();
  const mayEdit = useMayPlan();
  const { rows: shown, pager, showItem } = usePaged(rowLabels || !mayEdit ? rows : [...rows, []], ROWS_A_PAGE);
  const [hint, setHint] = useState("");
  const [leftOut, setLeftOut] = useState(0);
  const unseen = errors.find(({ row }) => row < rows.length && !shown.some(({ position }) => position === row));
  const margins = [rowLabels ? 130 : rows.length < 99 ? 36 : 56, onMove ? 82 : onRemove ? 32 : 0] as const;
  const minWidth = columns.reduce((sum, { width }) => sum + width, margins[0] + margins[1]);

  function paste(event: ClipboardEvent, row: number, column: number) {
    const block = cellsIn(event.clipboardData.getData("text/plain"));
    if (!mayEdit || block.flat().length < 2) return;
    event.preventDefault();
    const titles = columns.map(({ title }) => title);
    const { edits, leftOut } = placed(block, { row, column }, titles, rowLabels);
    setLeftOut(leftOut);
    onEdit(edits, "pasted");
  }

  function step({ key, shiftKey }: KeyboardEvent, row: number, column: number) {
    // In a cell with a list of options, the arrows are the list's.
    const arrow = columns[column]?.options?.length ? 0 : { ArrowDown: 1, ArrowUp: -1 }[key];
    const by = key === "Enter" ? (shiftKey ? -1 : 1) : arrow;
    if (by) document.getElementById(`${id}-${row + by}-${column}`)?.focus();
  }

  return (
    <div>
      <div className={classes.frame}>
        <table className={classes.grid} aria-label={label} style={{ minWidth, maxWidth: 1.8 * minWidth }}>
          <thead>
            <tr>
              <th style={{ width: margins[0] }}>{rowLabels ? "From ↓ to →" : <VisuallyHidden>Row</VisuallyHidden>}</th>
              {columns.map(({ title, hint, width }) => (
                <th key={title} title={hint ?? title} style={{ width }}>
                  {title}
                </th>
              ))}
              {onRemove && <td className={classes.actions} style={{ width: margins[1] }} />}
            </tr>
          </thead>
          <tbody>
            {shown.map(({ item, position: row }) => (
              <tr key={row}>
                <th scope="row">{rowLabels?.[row] ?? (row < rows.length ? row + 1 : "+")}</th>
                {columns.map(({ title, hint, options, fallback, isKey }, column) => (
                  <Cell
                    key={title}
                    id={`${id}-${row}-${column}`}
                    aria-label={nameCell?.(title, row) ?? `${title} in row ${row + 1}`}
                    list={options && `${id}-${column}`}
                    placeholder={row < rows.length ? fallback?.(row) : column ? undefined : "Type or paste"}
                    value={item[column] ?? ""}
                    error={errors.find((error) => error.row === row && error.column === column)?.message}
                    waits={isKey}
                    readOnly={!mayEdit}
                    onChange={(text) => onEdit([{ row, column, text }], "typed")}
                    onFocus={() => setHint(hint ? `${title}: ${hint}` : "")}
                    onPaste={(event) => paste(event, row, column)}
                    onKeyDown={(event) => step(event, row, column)}
                  />
                ))}
                {onRemove && (
                  <td className={classes.actions}>
                    {mayEdit && row < rows.length && (
                      <RowActions row={row} count={rows.length} onRemove={onRemove} onMove={onMove} />
                    )}
                  </td>
                )}
              </tr>
            ))}
          </tbody>
        </table>
        {columns.map(({ title, options }, column) => (
          <datalist key={title} id={`${id}-${column}`}>
            {[...new Set(options)].map((option) => (
              <option key={option} value={option} />
            ))}
          </datalist>
        ))}
      </div>
      <Group justify="space-between" gap="xs" mt={4} mih={20}>
        <Text size="xs" c="dimmed" flex="1 1 200px">
          {hint}
        </Text>
        {leftOut > 0 && (
          <Text role="status" size="xs" c="var(--mantine-color-error)">
            {counted(leftOut, "pasted cell")} had no place in this table.
          </Text>
        )}
        {unseen && (
          <Anchor component="button" size="xs" c="var(--mantine-color-error)" onClick={() => showItem(unseen.row)}>
            Show the error in row {unseen.row + 1}
          </Anchor>
        )}
        {pager}
      </Group>
    </div>
  );
}

interface ActionProps extends Pick<Props, "onMove"> {
  row: number;
  count: number;
  onRemove: (row: number) => void;
}

function RowActions({ row, count, onRemove, onMove }: ActionProps) {
  const move = (way: string, icon: typeof ArrowUp, to: number) =>
    onMove && (
      <IconButton
        {...QUIET}
        label={`Move row ${row + 1} ${way}`}
        icon={icon}
        style={{ visibility: to < 0 || to >= count ? "hidden" : undefined }}
        onClick={() => onMove(row, to)}
      />
    );
  return (
    <>
      {move("up", ArrowUp, row - 1)}
      {move("down", ArrowDown, row + 1)}
      <IconButton {...QUIET} label={`Remove row ${row + 1}`} icon={Trash2} onClick={() => onRemove(row)} />
    </>
  );
}
