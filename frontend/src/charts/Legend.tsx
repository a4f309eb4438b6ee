import { Group, Text } from "@mantine/core";
import type { ReactNode } from "react";
import classes from "./legend.module.css";

/** One entry of a legend. `mark` names a class of legend.module.css. */
export function Key({ mark, colour, children }: { mark: string; colour?: string; children: ReactNode }) {
  return (
    <Group gap={6} wrap="nowrap" component="span" display="inline-flex">
      <span className={`${classes.mark} ${classes[mark]}`} style={{ color: colour }} />
      <Text span size="xs" truncate maw={240}>
        {children}
      </Text>
    </Group>
  );
}

export function Legend({ children }: { children: ReactNode }) {
  return (
    <Group gap="sm" style={{ rowGap: 4 }}>
      {children}
    </Group>
  );
}
