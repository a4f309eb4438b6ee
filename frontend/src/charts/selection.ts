import { useCallback, useMemo } from "react";
import { useSearchParams } from "react-router";

/** A product, one of its batches, or one task. Every view of a result shares it. */
export interface Selection {
  product: string;
  batch?: number | null;
  task?: string | null;
}

export type Select = (selection: Selection | null) => void;

export interface Selecting {
  selection: Selection | null;
  onSelect: Select;
}

/** Whether an item belongs to the selected batch. An item or selection without a batch stands for all of them. */
export function follows(selection: Selection, item: Selection): boolean {
  return selection.product === item.product && (!selection.batch || !item.batch || selection.batch === item.batch);
}

export function picks(selection: Selection, item: Selection): boolean {
  return follows(selection, item) && Boolean(selection.task) && selection.task === item.task;
}

/** The selection lives in the address, so that a reload or a shared link keeps it. */
export function useSelection(): Selecting {
  const [params, setParams] = useSearchParams();
  const [product, batch, task] = [params.get("product"), Number(params.get("batch")) || null, params.get("task")];
  const selection = useMemo(() => (product ? { product, batch, task } : null), [product, batch, task]);
  const onSelect = useCallback<Select>(
    (next) => {
      const changed = new URLSearchParams(params);
      for (const key of ["product", "batch", "task"] as const) changed.delete(key);
      const again = next?.product === product && (next.batch || null) === batch && (next.task || null) === task;
      for (const key of ["product", "batch", "task"] as const) {
        if (next?.[key] && !again) changed.set(key, String(next[key]));
      }
      setParams(changed, { replace: true, preventScrollReset: true });
    },
    [params, setParams, product, batch, task],
  );
  return { selection, onSelect };
}
