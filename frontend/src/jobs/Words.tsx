import { Group } from "@mantine/core";
import { Mark } from "../charts/Legend";

const NARROWEST_LETTERS = 16;

/** A name in a table. A long one wraps, but is never squeezed to a few letters a line. */
export function Words({ children = "", colour }: { children?: string; colour?: string }) {
  const minWidth = `${Math.min(children.length, NARROWEST_LETTERS)}ch`;
  const words = <span style={{ display: "inline-block", minWidth, overflowWrap: "anywhere" }}>{children}</span>;
  if (!colour) return words;
  return (
    <Group gap="xs" wrap="nowrap">
      <Mark mark="swatch" colour={colour} />
      {words}
    </Group>
  );
}

/** A date or a figure, which must stay on one line. */
export function Unbroken({ children }: { children: string }) {
  return <span style={{ whiteSpace: "nowrap" }}>{children}</span>;
}
