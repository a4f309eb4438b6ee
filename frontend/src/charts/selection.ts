import { useCallback, useMemo } from "react";
import { useSearchParams } from "react-router";

/** A product, an order, one batch, or one task. Every view of a result shares it. */
export interface Selection {
  product: string;
  batch?: number | null;
  task?: string | null;
  /** In place of `batch`: the first and the last of an order's batches. */
  batches?: readonly [number, number] | null;
}

export type Select = (selection: Selection | null) => void;

export interface Selecting {
  selection: Selection | null;
  onSelect: Select;
}

/** Whether an item belongs to the selected batch. An item or selection without a batch stands for all of them. */
export function follows(selection: Selection, item: Selection): boolean {
  if (selection.product !== item.product) return false;
  if (!item.batch) return true;
  if (selection.batch) return selection.batch === item.batch;
  return !selection.batches || (selection.batches[0] <= item.batch && item.batch <= selection.batches[1]);
}

export function picks(selection: Selection, item: Selection): boolean {
  return follows(selection, item) && Boolean(selection.task) && selection.task === item.task;
}

const KEYS = ["product", "batch", "task", "batches"] as const;

function selectionIn(params: URLSearchParams): Selection | null {
  const product = params.get("product");
  const [first, last] = (params.get("batches") ?? "").split(",").map(Number);
  const batches = first && last ? ([first, last] as const) : null;
  return product ? { product, batch: Number(params.get("batch")) || null, task: params.get("task"), batches } : null;
}

function spelling(selection: Selection | null): string {
  return String(new URLSearchParams(KEYS.flatMap((key) => (selection?.[key] ? [[key, String(selection[key])]] : []))));
}

export function isSame(first: Selection | null, second: Selection | null): boolean {
  return spelling(first) === spelling(second);
}

/** The selection lives in the address, so that a reload or a shared link keeps it. Selecting it again clears it. */
export function useSelection(): Selecting {
  const [params, setParams] = useSearchParams();
  const spelt = spelling(selectionIn(params));
  const selection = useMemo(() => selectionIn(new URLSearchParams(spelt)), [spelt]);
  const onSelect = useCallback<Select>(
    (next) => {
      const changed = new URLSearchParams(params);
      for (const key of KEYS) changed.delete(key);
      if (!isSame(next, selection)) {
        for (const [key, value] of new URLSearchParams(spelling(next))) changed.set(key, value);
      }
      setParams(changed, { replace: true, preventScrollReset: true });
    },
    [params, setParams, selection],
  );
  return { selection, onSelect };
}
