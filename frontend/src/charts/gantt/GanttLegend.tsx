import { Group, Text, UnstyledButton } from "@mantine/core";
import { type ReactNode, useMemo } from "react";
import type { Gantt } from "../../api/types";
import { colouring, paled } from "../colours";
import { Key, Legend } from "../Legend";
import type { Selecting } from "../selection";
import { shortening } from "../shortening";

const LISTED_PRODUCTS = 24;

interface Props extends Selecting {
  gantt: Gantt;
  /** Keys for the marks that are drawn over the bars. */
  children?: ReactNode;
}

export function GanttLegend({ gantt, selection, onSelect, children }: Props) {
  const kinds = useMemo(() => new Set(gantt.bars.map((bar) => (bar.closed ? "closed" : bar.kind))), [gantt]);
  const listed = gantt.products.slice(0, LISTED_PRODUCTS);
  const colourOf = colouring(gantt.products, gantt.colours);
  const short = shortening(listed, 28);
  const unlisted = gantt.products.length - LISTED_PRODUCTS;
  return (
    <Group justify="space-between" mt="xs" gap="xs">
      <Legend>
        {listed.map((product) => (
          <UnstyledButton
            key={product}
            title={product}
            aria-pressed={selection?.product === product}
            onClick={() => onSelect({ product })}
          >
            <Key mark="swatch" colour={paled(colourOf(product), selection && selection.product !== product ? 0.5 : 0)}>
              {short(product)}
            </Key>
          </UnstyledButton>
        ))}
        {unlisted > 0 && <Text size="xs">and {unlisted} more</Text>}
      </Legend>
      <Legend>
        {(kinds.has("filling") || kinds.has("emptying")) && <Key mark="moving">Filling or emptying</Key>}
        <Key mark="processing">Processing</Key>
        {kinds.has("holding") && <Key mark="holding">Holding</Key>}
        {kinds.has("changeover") && <Key mark="changeover">Changeover</Key>}
        {kinds.has("closed") && <Key mark="closed">Closed</Key>}
        {kinds.has("downtime") && <Key mark="down">Downtime</Key>}
        {children}
        {gantt.rows.some((row) => row.kind === "tank") && (
          <Text size="xs" fs="italic">
            Tanks in italics
          </Text>
        )}
      </Legend>
    </Group>
  );
}
