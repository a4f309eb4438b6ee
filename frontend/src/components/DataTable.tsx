import { Table, VisuallyHidden } from "@mantine/core";
import type { ReactNode } from "react";

export interface Column<T> {
  title: string;
  cell: (item: T, position: number) => ReactNode;
  numeric?: boolean;
  width?: number | string;
  /** Leaves the column out. */
  hidden?: boolean;
}

interface Props<T> {
  label: string;
  columns: Column<T>[];
  rows: { item: T; position: number }[];
  /** For tables of inputs: tight cells that line up at the top. */
  dense?: boolean;
  minWidth?: number;
  /** For a list that refreshes: a row, with its focus and its open parts, then stays with its item. */
  keyOf?: (item: T) => string;
}

const NUMERIC = { textAlign: "right", fontVariantNumeric: "tabular-nums" } as const;

export function numbered<T>(items: readonly T[]) {
  return items.map((item, position) => ({ item, position }));
}

export function DataTable<T>({ label, columns, rows, dense, minWidth = 0, keyOf }: Props<T>) {
  const listed = columns.filter((column) => !column.hidden);
  return (
    <Table.ScrollContainer pos="relative" minWidth={minWidth} type="native">
      <Table aria-label={label} verticalSpacing={dense ? 4 : 7} horizontalSpacing={dense ? 4 : "xs"}>
        <Table.Thead>
          <Table.Tr>
            {listed.map(({ title, numeric, width }) => (
              <Table.Th key={title} w={width} ta={numeric ? "right" : undefined} c="dimmed" fw={500} fz="xs">
                {title || <VisuallyHidden>Actions</VisuallyHidden>}
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map(({ item, position }) => (
            <Table.Tr key={keyOf?.(item) ?? position} style={dense ? { verticalAlign: "top" } : undefined}>
              {listed.map(({ title, numeric, cell }) => (
                <Table.Td key={title} style={numeric ? NUMERIC : undefined}>
                  {cell(item, position)}
                </Table.Td>
              ))}
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Table.ScrollContainer>
  );
}
