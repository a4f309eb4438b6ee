import type { MouseEvent, ReactNode } from "react";
import classes from "./rows.module.css";

/** Makes the whole of each row in a table do what the link in it does. The keyboard has the link. */
export function RowsThatLead({ onRow, children }: { onRow: (position: number) => void; children: ReactNode }) {
  function click({ target }: MouseEvent) {
    const element = target as HTMLElement;
    const row = element.closest<HTMLTableRowElement>("tbody tr");
    const isCopying = Boolean(getSelection()?.toString());
    if (row && !element.closest("button, a") && !isCopying) onRow(row.sectionRowIndex);
  }
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions lint/a11y/useKeyWithClickEvents: each row has a button too.
    <div className={classes.leading} onClick={click}>
      {children}
    </div>
  );
}
