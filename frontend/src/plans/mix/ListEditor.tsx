import { Button, Group, NativeSelect, Text } from "@mantine/core";
import { Plus, Trash2 } from "lucide-react";
import { ForPlanners, useMayPlan } from "../../access/roles";
import { type Column, DataTable } from "../../components/DataTable";
import { IconButton } from "../../components/IconButton";
import { usePaged } from "../../components/paging";
import { NumberField } from "../fields";
import type { ErrorAt } from "../useDraft";

interface ChoiceProps {
  label: string;
  value: string;
  options: string[];
  error?: string | boolean;
  onChange: (value: string) => void;
}

/** One of a list of names. A name that is no longer on the list still shows, beside its error. */
export function Choice({ label, value, options, error, onChange }: ChoiceProps) {
  return (
    <NativeSelect
      size="xs"
      flex={1}
      disabled={!useMayPlan()}
      aria-label={label}
      value={value}
      data={[...new Set([...options, value])]}
      error={error}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}

type KeysOf<T, V> = { [K in keyof T & string]-?: NonNullable<T[K]> extends V ? K : never }[keyof T & string];

/** Makers of the columns of one list of the plan. Each field shows the error at its own JSON Pointer. */
export function listColumns<T extends object>(
  list: { pointer: string; items: T[]; nameOf: (item: T, position: number) => string },
  errorAt: ErrorAt,
  replace: (items: T[]) => void,
) {
  const field = (title: string, key: string, item: T, position: number) => ({
    label: `${title} of ${list.nameOf(item, position)}`,
    error: errorAt(`${list.pointer}/${position}/${key}`),
    onChange: (value: unknown) => replace(list.items.with(position, { ...item, [key]: value })),
  });
  return {
    field,
    number: (title: string, key: KeysOf<T, number>, placeholder = "", unused?: (item: T) => boolean): Column<T> => ({
      title,
      cell: (item, position) => (
        <NumberField
          {...field(title, key, item, position)}
          value={item[key] as number | undefined}
          placeholder={placeholder}
          disabled={unused?.(item)}
        />
      ),
    }),
    choice: (title: string, key: KeysOf<T, string>, options: string[]): Column<T> => ({
      title,
      cell: (item, position) => (
        <Choice {...field(title, key, item, position)} value={item[key] as string} options={options} />
      ),
    }),
    removal: (remove = (position: number) => replace(list.items.toSpliced(position, 1))): Column<T> => ({
      title: "",
      width: 38,
      cell: (item, position) => (
        <ForPlanners>
          <IconButton
            label={`Remove ${list.nameOf(item, position)}`}
            icon={Trash2}
            variant="subtle"
            color="gray"
            onClick={() => remove(position)}
          />
        </ForPlanners>
      ),
    }),
  };
}

interface Props<T> {
  noun: string;
  items: T[];
  columns: Column<T>[];
  minWidth: number;
  onAdd: () => void;
}

export function ListEditor<T>({ noun, items, columns, minWidth, onAdd }: Props<T>) {
  const { rows, pager, showItem } = usePaged(items, 20);
  return (
    <>
      {items.length ? (
        <DataTable label={`Each ${noun}`} dense minWidth={minWidth} columns={columns} rows={rows} />
      ) : (
        <Text size="sm" c="dimmed">
          There is no {noun} yet.
        </Text>
      )}
      <Group justify="space-between">
        <ForPlanners>
          <Button
            mt="sm"
            size="xs"
            variant="light"
            leftSection={<Plus size={14} />}
            onClick={() => {
              onAdd();
              showItem(items.length);
            }}
          >
            Add a {noun}
          </Button>
        </ForPlanners>
        {pager}
      </Group>
    </>
  );
}
