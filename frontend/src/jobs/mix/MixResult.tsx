import { Grid, Group, Text, Title } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { ganttQuery } from "../../api/queries";
import type { Gantt, MixProblem, MixReport } from "../../api/types";
import { colourAt, INK, VERMILION } from "../../charts/colours";
import { useTimeWindow } from "../../charts/gantt/useTimeWindow";
import { Key, Legend } from "../../charts/Legend";
import { StockChart } from "../../charts/StockChart";
import { useSelection } from "../../charts/selection";
import { type Column, DataTable } from "../../components/DataTable";
import { DetailTabs } from "../../components/DetailTabs";
import { Loaded } from "../../components/Loaded";
import { usePaged } from "../../components/paging";
import { rounded, shown } from "../../format/text";
import { FlowSheet } from "../../plans/mix/FlowSheet";
import { GanttSection } from "../GanttSection";
import { UnitUse } from "../UnitUse";
import { Words } from "../Words";
import { ProfitSplit } from "./ProfitSplit";

const batchColumns = ({ processes }: MixReport): Column<MixReport["processes"][number]>[] => [
  { title: "Process", cell: ({ process }, position) => <Words colour={colourAt(position)}>{process}</Words> },
  { title: "Unit", cell: ({ unit }) => <Words>{unit}</Words> },
  { title: "Batches", numeric: true, cell: ({ batches }) => (batches ? <b>{shown(batches)}</b> : "0") },
  {
    title: "Total size",
    numeric: true,
    hidden: processes.every(({ total_size }) => total_size == null),
    cell: ({ total_size }) => (total_size ? rounded(total_size) : "–"),
  },
  { title: "Revenue", numeric: true, cell: ({ revenue }) => (revenue ? rounded(revenue) : "–") },
  { title: "Cost", numeric: true, cell: ({ cost }) => (cost ? rounded(cost) : "–") },
];

interface Props {
  jobId: string;
  problem: MixProblem;
  report: MixReport;
}

export function MixResult({ jobId, problem, report }: Props) {
  const gantt = useQuery(ganttQuery(jobId));
  const { rows, pager } = usePaged(report.processes, 20);
  const batches = useMemo(() => new Map(report.processes.map((made) => [made.process, made.batches])), [report]);
  const profit = (
    <Grid>
      <Grid.Col span={{ base: 12, md: 6 }}>
        <ProfitSplit report={report} />
      </Grid.Col>
      <Grid.Col span={{ base: 12, md: 6 }}>
        <DataTable label="Batch counts" columns={batchColumns(report)} rows={rows} />
        {pager}
      </Grid.Col>
    </Grid>
  );
  return (
    <>
      <Loaded query={gantt} what="The Gantt chart" height={480}>
        {(gantt) => <ScheduleWithStocks gantt={gantt} problem={problem} stocks={report.stocks} />}
      </Loaded>
      <DetailTabs
        details={[
          { key: "profit", title: "Profit and batches", content: profit },
          {
            key: "units",
            title: "Units",
            content: <UnitUse units={report.units} timeUnit={problem.time_unit ?? "h"} />,
          },
          { key: "flow", title: "Flow sheet", content: <FlowSheet problem={problem} batches={batches} /> },
        ]}
      />
    </>
  );
}

function ScheduleWithStocks({
  gantt,
  problem,
  stocks,
}: {
  gantt: Gantt;
  problem: MixProblem;
  stocks: MixReport["stocks"];
}) {
  const selecting = useSelection();
  const view = useTimeWindow(gantt.end);
  const { rows, pager } = usePaged(stocks, 12);
  const first = rows[0]?.position ?? 0;
  const listed = useMemo(() => stocks.slice(first, first + rows.length), [stocks, first, rows.length]);
  const draw = (margin: number) => (
    <>
      <Group justify="space-between" mt="xs" gap="xs">
        <Group gap="sm" align="baseline">
          <Title order={3}>Stocks</Title>
          <Text size="xs" c="dimmed">
            Each strip runs from 0 to the amount at its right
          </Text>
        </Group>
        <Legend>
          {Boolean(problem.shipments?.length) && (
            <Key mark="diamond" colour={VERMILION}>
              Shipment
            </Key>
          )}
          {problem.materials.some(({ capacity }) => capacity != null) && (
            <Key mark="dashed" colour={VERMILION}>
              Capacity
            </Key>
          )}
          {problem.materials.some(({ min_final, unlimited }) => min_final && !unlimited) && (
            <Key mark="diamond" colour={INK}>
              Least left at the end
            </Key>
          )}
        </Legend>
      </Group>
      <StockChart stocks={listed} problem={problem} view={view} margin={margin} />
      {pager}
    </>
  );
  const below = stocks.length ? { names: stocks.map(({ material }) => material), draw } : undefined;
  return <GanttSection gantt={gantt} view={view} below={below} {...selecting} />;
}
