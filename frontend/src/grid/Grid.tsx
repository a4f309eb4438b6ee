import { Anchor, Group, Text, VisuallyHidden } from "@mantine/core";
import { ArrowDown, ArrowUp, Trash2 } from "lucide-react";
import {
  type ClipboardEvent,
  type KeyboardEvent,
  type ReactNode,
  useId,
  useLayoutEffect,
  useRef,
  useState,
} from "react";
import { useMayPlan } from "../access/roles";
import { IconButton } from "../components/IconButton";
import { usePaged } from "../components/paging";
import { Cell } from "./Cell";
import { cellsIn } from "./clipboard";
import classes from "./grid.module.css";

const ROWS_A_PAGE = 30;
const QUIET = { variant: "subtle", color: "gray", size: 25 } as const;

export interface GridColumn {
  key: string;
  title: string;
  hint?: string;
  /** The least width, in pixels. */
  width: number;
  /** Offered as the user types. */
  options?: string[];
  /** What an empty cell stands for. */
  fallback?: (row: number) => string | undefined;
  /** Other cells refer to the name in this one. */
  renames?: boolean;
  holdsColours?: boolean;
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
  /** One for each row and one for the empty last. The focus stays with a key, wherever its row moves. */
  rowKeys: string[];
  errors: CellError[];
  /** A matrix has these in place of row numbers, and no row can be added. */
  rowLabels?: string[];
  nameCell?: (title: string, row: number) => string;
  actions?: ReactNode;
  /** The row may be the empty last one. */
  onType: (row: number, column: number, text: string) => void;
  /** In place of `onType`, once a cell that `renames` is left with another name. */
  onRename?: (row: number, column: number, text: string) => void;
  onTyping: (isHolding: boolean) => void;
  onPaste: (block: string[][], row: number, column: number) => void;
  onRemove?: (row: number) => void;
  onMove?: (from: number, to: number) => void;
}

/** A table that is edited as a spreadsheet is. Its last row is always empty, and typing there adds one. */
export function Grid(props: Props) {
  const { label, columns, rows, rowKeys, errors, rowLabels, nameCell, onRemove, onMove } = props;
  const id = useId();
  const mayEdit = useMayPlan();
  const all = rowLabels || !mayEdit ? rows : [...rows, []];
  const { rows: shown, pager, showItem } = usePaged(all, ROWS_A_PAGE);
  const [hint, setHint] = useState("");
  // The cell to go to may be on another page, so it is looked for once that is drawn.
  const [target, setTarget] = useState<{ cellId: string }>();
  // As in a spreadsheet, Enter after a run of Tabs goes back to the column where the run began.
  const tabbed = useRef<{ row: number; from: number; to: number }>(undefined);
  useLayoutEffect(() => {
    const cell = target && document.getElementById(target.cellId);
    if (!(cell instanceof HTMLInputElement)) return;
    cell.focus();
    cell.select();
  }, [target]);
  const unseen = errors.find(({ row }) => row < rows.length && !shown.some(({ position }) => position === row));
  const margins = [rowLabels ? 130 : rows.length < 99 ? 36 : 56, onMove ? 82 : onRemove ? 32 : 0] as const;
  const minWidth = columns.reduce((sum, { width }) => sum + width, margins[0] + margins[1]);

  function paste(event: ClipboardEvent, row: number, column: number) {
    const block = cellsIn(event.clipboardData.getData("text/plain"));
    if (!mayEdit || block.flat().length < 2) return;
    event.preventDefault();
    props.onPaste(block, row, column);
  }

  function step({ key, shiftKey }: KeyboardEvent, row: number, column: number) {
    const run = tabbed.current;
    const began = run?.row === row && run.to === column ? run.from : column;
    if (key === "Tab") tabbed.current = { row, from: began, to: column + (shiftKey ? -1 : 1) };
    // In a cell with a list of options, the arrows are the list's.
    const arrow = columns[column]?.options?.length ? 0 : { ArrowDown: 1, ArrowUp: -1 }[key];
    const by = key === "Enter" ? (shiftKey ? -1 : 1) : arrow;
    // The row below the last may be about to be drawn.
    if (!by || row + by < 0 || row + by > all.length) return;
    showItem(row + by);
    tabbed.current = undefined;
    setTarget({ cellId: `${id}-${row + by}-${key === "Enter" ? began : column}` });
  }

  return (
    <div>
      <div className={classes.frame}>
        <table className={classes.grid} aria-label={label} style={{ minWidth, maxWidth: 1.8 * minWidth }}>
          <thead>
            <tr>
              <th style={{ width: margins[0] }}>{rowLabels ? "From ↓ to →" : <VisuallyHidden>Row</VisuallyHidden>}</th>
              {columns.map(({ key, title, hint, width }) => (
                <th key={key} title={hint ?? title} style={{ width }}>
                  {title}
                </th>
              ))}
              {onRemove && <td className={classes.actions} style={{ width: margins[1] }} />}
            </tr>
          </thead>
          <tbody>
            {shown.map(({ item, position: row }) => (
              <tr key={rowKeys[row]}>
                <th scope="row" title={rowLabels?.[row]}>
                  {rowLabels?.[row] ?? (row < rows.length ? row + 1 : "+")}
                </th>
                {columns.map(({ key, title, hint, options, fallback, renames, holdsColours }, column) => (
                  <Cell
                    key={key}
                    id={`${id}-${row}-${column}`}
                    aria-label={nameCell?.(title, row) ?? `${title} in row ${row + 1}`}
                    list={options && `${id}-${column}`}
                    placeholder={row < rows.length ? fallback?.(row) : column ? undefined : "Type or paste"}
                    value={item[column] ?? ""}
                    error={errors.find((error) => error.row === row && error.column === column)?.message}
                    waits={renames && Boolean(item[column])}
                    style={holdsColours ? swatch(item[column]) : undefined}
                    readOnly={!mayEdit}
                    onChange={(text, wasHeld) => (wasHeld ? props.onRename : props.onType)?.(row, column, text)}
                    onTyping={props.onTyping}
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
        {columns.map(({ key, options }, column) => (
          <datalist key={key} id={`${id}-${column}`}>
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
        {unseen && (
          <Anchor component="button" size="xs" c="var(--mantine-color-error)" onClick={() => showItem(unseen.row)}>
            Show the error in row {unseen.row + 1}
          </Anchor>
        )}
        {pager}
        {props.actions}
      </Group>
    </div>
  );
}

export function isColour(text?: string | null): text is string {
  return /^#[0-9a-f]{6}$/i.test(text ?? "");
}

function swatch(colour?: string) {
  return isColour(colour) ? { borderLeft: `18px solid ${colour}` } : undefined;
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
