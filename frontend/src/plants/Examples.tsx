import { Button, Group, Paper, Stack, Text, Title } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { ArrowRight } from "lucide-react";
import { useMayPlan } from "../access/roles";
import { examplesQuery } from "../api/queries";
import type { Example } from "../api/types";
import { type Column, DataTable, numbered } from "../components/DataTable";
import { Failure } from "../components/Failure";
import { Loaded } from "../components/Loaded";
import { Section } from "../components/Section";
import { counted, shown } from "../format/text";
import { useOpenExample } from "./useImport";

const FEATURED = "sanmarti-case";

/** The example to try first. */
export function FeaturedExample() {
  const example = useQuery(examplesQuery).data?.items.find(({ id }) => id === FEATURED);
  const open = useOpenExample();
  if (!useMayPlan() || !example) return null;
  return (
    <Paper p="lg" bg="brand.0" bd="1px solid brand.2">
      <Group justify="space-between">
        <Stack gap={2} flex="1 1 380px">
          <Title order={2}>Start with a real plant</Title>
          <Text size="sm">
            {example.name}: {counted(example.batches ?? 0, "batch", "batches")} of {example.products} products on{" "}
            {example.units} units, with no storage between them. Open it and press Solve.
          </Text>
        </Stack>
        <Button rightSection={<ArrowRight size={16} />} loading={open.isPending} onClick={() => open.mutate(FEATURED)}>
          Open the case study
        </Button>
      </Group>
      {open.error && <Failure title="The example could not be opened" error={open.error} mt="sm" />}
    </Paper>
  );
}

/** Every example, under the source that it is credited to. */
export function ExampleLists() {
  const examples = useQuery(examplesQuery);
  const open = useOpenExample();
  const columns: Column<Example>[] = [
    { title: "Example", cell: ({ name }) => name },
    {
      title: "File",
      width: 210,
      cell: ({ id }) => (
        <Text size="sm" c="dimmed">
          {id}.json
        </Text>
      ),
    },
    { title: "Units", numeric: true, width: 70, cell: ({ units }) => units },
    {
      title: "Makes",
      numeric: true,
      width: 130,
      cell: ({ kind, products }) =>
        kind === "mix" ? counted(products, "process", "processes") : counted(products, "product"),
    },
    {
      title: "Batches",
      numeric: true,
      width: 100,
      cell: ({ batches }) => (batches == null ? "to decide" : shown(batches)),
    },
    {
      title: "",
      numeric: true,
      width: 90,
      hidden: !useMayPlan(),
      cell: ({ id, name }) => (
        <Button
          size="compact-sm"
          variant="light"
          aria-label={`Open ${name}`}
          loading={open.isPending && open.variables === id}
          onClick={() => open.mutate(id)}
        >
          Open
        </Button>
      ),
    },
  ];
  return (
    <Loaded query={examples} what="The examples" height={400}>
      {({ items }) =>
        [...Map.groupBy(items, ({ credit }) => credit ?? "Others")].map(([source, listed]) => (
          <Section key={source} title={source}>
            {open.error && listed.some(({ id }) => id === open.variables) && (
              <Failure title="The example could not be opened" error={open.error} />
            )}
            <DataTable label={source} columns={columns} rows={numbered(listed)} />
          </Section>
        ))
      }
    </Loaded>
  );
}
