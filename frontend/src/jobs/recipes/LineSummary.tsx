import { Anchor, Badge, Grid, Group, Stack, Text, Title } from "@mantine/core";
import { queryOptions, useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { answer, api } from "../../api/client";
import { jobKey } from "../../api/queries";
import type { components } from "../../api/schema";
import type { Gantt, LineReport, RecipeProblem, Result } from "../../api/types";
import { colouring, edgeOf, inkOn } from "../../charts/colours";
import { LayeredGraph } from "../../charts/graphs/LayeredGraph";
import { shortening } from "../../charts/shortening";
import { moment, type Range } from "../../charts/time";
import { type Column, DataTable } from "../../components/DataTable";
import { Figure } from "../../components/Figure";
import { Loaded } from "../../components/Loaded";
import { usePaged } from "../../components/paging";
import { percent, shown } from "../../format/text";
import { timeUnit } from "../../plans/facts";
import { goalOf } from "../outcome";
import { Unbroken, Words } from "../Words";

const MOST_PAIRS_DRAWN = 100;

type Campaign = components["schemas"]["TimedCampaign"];

const campaignsQuery = (job_id: string) =>
  queryOptions({
    queryKey: [...jobKey(job_id), "campaigns"],
    queryFn: () => answer(api.GET("/api/v1/jobs/{job_id}/charts/campaigns", { params: { path: { job_id } } })),
  });

interface Props {
  jobId: string;
  gantt: Gantt;
  /** Shows a stretch of time in the chart. */
  onTime: (range: Range) => void;
  problem: RecipeProblem;
  result: Result;
  line: LineReport;
}

/** What the order of batches on a line achieves, and what that order is. */
export function LineSummary({ jobId, gantt, problem, result, line, onTime }: Props) {
  const { objective } = result;
  const campaigns = useQuery(campaignsQuery(jobId));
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
          <Loaded query={campaigns} what="The campaigns">
            {(campaigns) => <Campaigns {...{ campaigns, gantt, onTime }} />}
          </Loaded>
        </Stack>
      </Grid.Col>
      <Grid.Col span={{ base: 12, sm: 6 }}>
        <Group gap="sm" align="baseline" mb="xs">
          <Title order={3}>Product pairs</Title>
          <Text size="xs" c="dimmed">
            How often one product directly follows another
          </Text>
        </Group>
        <Pairs pairs={line.pairs} gantt={gantt} />
      </Grid.Col>
    </Grid>
  );
}

function Campaigns({ campaigns, gantt, onTime }: { campaigns: Campaign[] } & Pick<Props, "gantt" | "onTime">) {
  const { rows, pager } = usePaged(campaigns, 8);
  const colourOf = colouring(gantt.products, gantt.colours);
  const short = shortening(gantt.products, 24);
  const columns: Column<Campaign>[] = [
    { title: "Campaign", width: 80, cell: (_, position) => position + 1 },
    {
      title: "Batches, in order",
      cell: ({ products }) => (
        <Group gap={3} mah={160} style={{ overflowY: "auto" }}>
          {products.map((product, position) => (
            <Badge
              miw="max-content"
              // biome-ignore lint/suspicious/noArrayIndexKey: a product may come twice, so its place is its identity.
              key={position}
              title={product}
              variant="filled"
              radius="sm"
              color={colourOf(product)}
              c={inkOn(colourOf(product))}
            >
              {short(product)}
            </Badge>
          ))}
        </Group>
      ),
    },
    { title: "Repeat", numeric: true, cell: ({ repeat }) => `× ${shown(repeat)}` },
    {
      title: "Starts",
      numeric: true,
      cell: ({ start, end }) => (
        <Anchor
          component="button"
          size="sm"
          ta="right"
          title="Show it in the chart"
          onClick={() => onTime([start, end])}
        >
          <Unbroken>{moment(gantt, start)}</Unbroken>
        </Anchor>
      ),
    },
    { title: "Ends", numeric: true, cell: ({ end }) => <Unbroken>{moment(gantt, end)}</Unbroken> },
  ];
  return (
    <div>
      <DataTable label="Campaigns" columns={columns} rows={rows} minWidth={460} />
      {pager}
    </div>
  );
}

type Pair = LineReport["pairs"][number];

const PAIR_COLUMNS: Column<Pair>[] = [
  { title: "Product", cell: (pair) => <Words>{pair.from}</Words> },
  { title: "Followed by", cell: (pair) => <Words>{pair.to}</Words> },
  { title: "Times", numeric: true, cell: (pair) => shown(pair.count) },
];

function Pairs({ pairs, gantt }: { pairs: Pair[]; gantt: Gantt }) {
  const { rows, pager } = usePaged(pairs, 10);
  const graph = useMemo(() => {
    const colourOf = colouring(gantt.products, gantt.colours);
    const short = shortening(gantt.products, 18);
    const products = [...new Set(pairs.flatMap(({ from, to }) => [from, to]))];
    const id = (product: string) => `product ${product}`;
    return {
      nodes: products.map((name) => ({
        id: id(name),
        label: short(name),
        fill: colourOf(name),
        outline: edgeOf(colourOf(name), colourOf(name)),
      })),
      arcs: pairs.map(({ from, to, count }) => ({ source: id(from), target: id(to), label: shown(count) })),
    };
  }, [pairs, gantt]);
  if (!pairs.length) return <Text c="dimmed">A single batch makes no pair.</Text>;
  if (pairs.length <= MOST_PAIRS_DRAWN) return <LayeredGraph label="Product-pair graph" graph={graph} />;
  return (
    <>
      <DataTable label="Product pairs" columns={PAIR_COLUMNS} rows={rows} />
      {pager}
    </>
  );
}
