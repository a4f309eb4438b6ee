import { Group, Text } from "@mantine/core";
import type { ReactNode } from "react";
import classes from "./legend.module.css";

/** `mark` names a class of legend.module.css. */
export function Mark({ mark, colour }: { mark: string; colour?: string }) {
  return <span className={`${classes.mark} ${classes[mark]}`} style={{ color: colour }} />;
}

/** One entry of a legend. */
export function Key({ mark, colour, children }: { mark: string; colour?: string; children: ReactNode }) {
  return (
    <Group gap={6} wrap="nowrap" component="span" display="inline-flex">
      <Mark mark={mark} colour={colour} />
      <Text span size="xs" ta="left" style={{ overflowWrap: "anywhere" }}>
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
