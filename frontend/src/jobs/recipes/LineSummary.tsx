import { Badge, Grid, Group, Stack, Text, Title } from "@mantine/core";
import { useMemo } from "react";
import type { Campaign, LineReport, RecipeProblem, Result } from "../../api/types";
import { colouring, inkOn } from "../../charts/colours";
import { LayeredGraph } from "../../charts/graphs/LayeredGraph";
import { clipped } from "../../charts/graphs/style";
import { type Column, DataTable } from "../../components/DataTable";
import { Figure } from "../../components/Figure";
import { usePaged } from "../../components/paging";
import { percent, shown } from "../../format/text";
import { timeUnit } from "../../plans/facts";
import { goalOf } from "../outcome";

const MOST_PAIRS_DRAWN = 100;

interface Props {
  problem: RecipeProblem;
  result: Result;
  line: LineReport;
}

/** What the order of batches on a line achieves, and what that order is. */
export function LineSummary({ problem, result, line }: Props) {
  const { objective } = result;
  const campaigns = useMemo(() => result.campaigns ?? runsOf(result, line.units[0]), [result, line]);
  const unit = timeUnit(problem);
  const listed = line.listed_order_objective;
  const gain = listed == null || objective == null ? null : listed - objective;
  return (
    <Grid>
      <Grid.Col span={{ base: 12, sm: 6 }}>
        <Stack gap="sm">
          <Group gap={32} style={{ rowGap: 4 }}>
            {line.cycle_time != null && <Figure label="Cycle time" value={shown(line.cycle_time)} unit={unit} />}
            {listed != null && <Figure label="In the listed order" value={shown(listed)} unit={unit} />}
            {listed != null && gain !== null && (
              <Figure label="Gain" value={shown(gain)} unit={listed ? `${unit} (${percent(gain / listed)})` : unit} />
            )}
          </Group>
          <Text size="sm" c="dimmed">
            {line.cycle_time != null && "The cycle time is the period at which this whole schedule can repeat. "}
            {gain !== null &&
              `The gain is in ${goalOf(problem).name.toLowerCase()}, over running the products one after another as listed.`}
          </Text>
          <Campaigns campaigns={campaigns} problem={problem} />
        </Stack>
      </Grid.Col>
      <Grid.Col span={{ base: 12, sm: 6 }}>
        <Group gap="sm" align="baseline" mb="xs">
          <Title order={3}>Product pairs</Title>
          <Text size="xs" c="dimmed">
            How often one product directly follows another
          </Text>
        </Group>
        <Pairs pairs={line.pairs} problem={problem} />
      </Grid.Col>
    </Grid>
  );
}

function Campaigns({ campaigns, problem }: { campaigns: Campaign[]; problem: RecipeProblem }) {
  const { rows, pager } = usePaged(campaigns, 8);
  const colourOf = colouring(problem.products.map(({ name }) => name));
  const columns: Column<Campaign>[] = [
    { title: "Campaign", width: 80, cell: (_, position) => position + 1 },
    {
      title: "Batches, in order",
      cell: ({ products }) => (
        <Group gap={3} mah={160} style={{ overflowY: "auto" }}>
          {products.map((product, position) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: a product may come twice, so its place is its identity.
            <Badge key={position} variant="filled" radius="sm" color={colourOf(product)} c={inkOn(colourOf(product))}>
              {product}
            </Badge>
          ))}
        </Group>
      ),
    },
    { title: "Repeat", numeric: true, width: 100, cell: ({ repeat }) => `× ${shown(repeat)}` },
  ];
  return (
    <div>
      <DataTable label="Campaigns" columns={columns} rows={rows} />
      {pager}
    </div>
  );
}

type Pair = LineReport["pairs"][number];

const PAIR_COLUMNS: Column<Pair>[] = [
  { title: "Product", cell: (pair) => pair.from },
  { title: "Followed by", cell: (pair) => pair.to },
  { title: "Times", numeric: true, cell: (pair) => shown(pair.count) },
];

function Pairs({ pairs, problem }: { pairs: Pair[]; problem: RecipeProblem }) {
  const { rows, pager } = usePaged(pairs, 10);
  const graph = useMemo(() => {
    const colourOf = colouring(problem.products.map(({ name }) => name));
    const products = [...new Set(pairs.flatMap(({ from, to }) => [from, to]))];
    const id = (product: string) => `product ${product}`;
    return {
      nodes: products.map((name) => ({
        id: id(name),
        label: clipped(name, 18),
        fill: colourOf(name),
        outline: colourOf(name),
      })),
      arcs: pairs.map(({ from, to, count }) => ({ source: id(from), target: id(to), label: shown(count) })),
    };
  }, [pairs, problem]);
  if (!pairs.length) return <Text c="dimmed">A single batch makes no pair.</Text>;
  if (pairs.length <= MOST_PAIRS_DRAWN) return <LayeredGraph label="Product-pair graph" graph={graph} />;
  return (
    <>
      <DataTable label="Product pairs" columns={PAIR_COLUMNS} rows={rows} />
      {pager}
    </>
  );
}

/** Only a zero-wait result names its campaigns. On another line, each run of one product counts as one. */
function runsOf({ operations }: Result, firstUnit: string | undefined): Campaign[] {
  const entering = (operations ?? []).flatMap((each) => ("product" in each && each.unit === firstUnit ? [each] : []));
  const runs: Campaign[] = [];
  for (const { product } of entering.sort((first, second) => first.start - second.start)) {
    const last = runs.at(-1);
    if (last?.products[0] === product) last.repeat += 1;
    else runs.push({ products: [product], repeat: 1 });
  }
  return runs;
}
