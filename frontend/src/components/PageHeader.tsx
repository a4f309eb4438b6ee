import { Anchor, Group, Text, Title } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import type { ReactNode } from "react";
import { Link } from "react-router";

interface Props {
  title: string;
  parent?: { to: string; label: string };
  badge?: ReactNode;
  facts?: ReactNode;
  children?: ReactNode;
}

export function PageHeader({ title, parent, badge, facts, children }: Props) {
  useDocumentTitle(`${title} · Batchwright`);
  return (
    <Group justify="space-between" gap="xs">
      <div style={{ flex: "1 1 440px", minWidth: 0 }}>
        <Group gap="xs" style={{ rowGap: 0 }}>
          {parent && (
            <Text c="dimmed" fz="lg" display="flex">
              <Anchor component={Link} to={parent.to} inherit mr="xs" maw={360} truncate>
                {parent.label}
              </Anchor>
              /
            </Text>
          )}
          <Title order={1} lineClamp={3} title={title} style={{ overflowWrap: "anywhere" }}>
            {title}
          </Title>
          {badge}
        </Group>
        {facts && (
          <Text size="sm" c="dimmed">
            {facts}
          </Text>
        )}
      </div>
      <Group gap="xs">{children}</Group>
    </Group>
  );
}
