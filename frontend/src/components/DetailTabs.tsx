import { Badge, Paper, Tabs } from "@mantine/core";
import type { ReactNode } from "react";
import { useSearchParams } from "react-router";

export interface Detail {
  key: string;
  title: string;
  /** A tab with no content is left out. */
  content: ReactNode;
  errors?: number;
}

/** The open tab lives in the address, so that a reload keeps it. */
export function DetailTabs({ details }: { details: Detail[] }) {
  const [params, setParams] = useSearchParams();
  const offered = details.filter(({ content }) => content);
  const open = offered.find(({ key }) => key === params.get("tab")) ?? offered[0];
  const choose = (tab: string | null) =>
    tab && setParams({ ...Object.fromEntries(params), tab }, { replace: true, preventScrollReset: true });
  return (
    <Paper px={{ base: "sm", sm: "md" }} pt={6} pb="md">
      <Tabs value={open?.key} onChange={choose} keepMounted={false}>
        <Tabs.List mb="sm">
          {offered.map(({ key, title, errors }) => (
            <Tabs.Tab
              key={key}
              value={key}
              fw={600}
              rightSection={errors ? <Badge color="red">{errors} to mend</Badge> : undefined}
            >
              {title}
            </Tabs.Tab>
          ))}
        </Tabs.List>
        {offered.map(({ key, content }) => (
          <Tabs.Panel key={key} value={key}>
            {content}
          </Tabs.Panel>
        ))}
      </Tabs>
    </Paper>
  );
}
