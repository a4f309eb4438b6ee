import { Group, Paper, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";

interface Props {
  title: string;
  hint?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Section({ title, hint, actions, children }: Props) {
  return (
    <Paper component="section" aria-label={title} p={{ base: "sm", sm: "md" }}>
      <Group justify="space-between" mb="xs" gap="xs">
        <Group gap="sm" align="baseline" style={{ rowGap: 0 }}>
          <Title order={2}>{title}</Title>
          {hint && (
            <Text size="sm" c="dimmed">
              {hint}
            </Text>
          )}
        </Group>
        {actions}
      </Group>
      {children}
    </Paper>
  );
}
