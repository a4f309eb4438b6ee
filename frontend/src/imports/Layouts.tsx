import { Button, Group, SimpleGrid, Text } from "@mantine/core";
import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { Section } from "../components/Section";
import classes from "../grid/grid.module.css";

const EXAMPLES = [
  {
    title: "A line",
    text: "Each unit's time, in the order of the route. An empty cell skips the unit.",
    rows: ["Product|Reactor|Dryer|Batches", "White|6|4|3", "Blue|5||2"],
  },
  {
    title: "Recipes",
    text: "A row for each task and each unit that can run it.",
    rows: ["Product|Task|Unit|Time", "White|react|R1|6", "White|dry|Dryer|90 min"],
  },
  {
    title: "Orders",
    text: "Your ERP's export will do. Open the plant's plan, and import there.",
    rows: ["Product|Batches|Due", "White|3|2027-03-05", "Blue|2|8 Mar 2027"],
  },
];

function Sample({ title, rows }: { title: string; rows: string[] }) {
  const [headings = [], ...body] = rows.map((row) => row.split("|"));
  return (
    <table className={classes.grid} aria-label={`Example: ${title}`}>
      <thead>
        <tr>
          {headings.map((heading) => (
            <th key={heading}>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {body.map((cells) => (
          <tr key={cells.join()}>
            {headings.map((heading, column) => (
              <td key={heading}>
                <span className={classes.text}>{cells[column]}</span>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Template({ kind, children }: { kind: string; children: ReactNode }) {
  const href = `/api/v1/template?kind=${kind}`;
  return (
    <Button component="a" href={href} variant="default" leftSection={<Download size={15} />}>
      {children}
    </Button>
  );
}

/** What a file may look like. */
export function Layouts() {
  return (
    <>
      <Section title="A whole plant" hint="A workbook with a sheet for each table. Fill in only those that you need.">
        <Group gap="xs">
          <Template kind="recipes">Template for recipes and orders</Template>
          <Template kind="mix">Template for a product mix</Template>
        </Group>
      </Section>
      <Section title="Or a single sheet" hint="Excel or CSV, as you have it">
        <SimpleGrid cols={{ base: 1, md: 3 }} spacing="lg">
          {EXAMPLES.map(({ title, text, rows }) => (
            <div key={title}>
              <Text size="sm" mb={6} mih={{ md: 42 }}>
                <b>{title}.</b> {text}
              </Text>
              <Sample title={title} rows={rows} />
            </div>
          ))}
        </SimpleGrid>
      </Section>
    </>
  );
}
