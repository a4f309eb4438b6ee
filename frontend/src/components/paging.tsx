import { Pagination } from "@mantine/core";
import { useState } from "react";

/** A page of a list: `window` to ask or slice by, and `pager(total)` to show below it. */
export function usePaging(limit: number, knownTotal = Number.POSITIVE_INFINITY) {
  const [chosen, setPage] = useState(1);
  const page = Math.max(1, Math.min(chosen, Math.ceil(knownTotal / limit)));
  const pager = (total: number) =>
    (total > limit || page > 1) && (
      <Pagination
        data-repeats
        mt="sm"
        size="sm"
        total={Math.max(page, Math.ceil(total / limit))}
        value={page}
        onChange={setPage}
        getControlProps={(control) => ({ "aria-label": `${control} page` })}
      />
    );
  const showItem = (position: number) => setPage(Math.floor(position / limit) + 1);
  return { window: { limit, offset: (page - 1) * limit }, pager, showItem };
}

/** A page of a list that is all at hand. Each item comes with its position in the whole list. */
export function usePaged<T>(all: readonly T[], limit: number) {
  const { window, pager, showItem } = usePaging(limit, all.length);
  const items = all.slice(window.offset, window.offset + limit);
  return {
    rows: items.map((item, at) => ({ item, position: window.offset + at })),
    pager: pager(all.length),
    showItem,
  };
}
