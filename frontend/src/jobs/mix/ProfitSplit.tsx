import { Box, Text } from "@mantine/core";
import type { MixReport } from "../../api/types";
import { BLUE, colourAt, MUTED, VERMILION } from "../../charts/colours";
import { type Column, DataTable, numbered } from "../../components/DataTable";
import { percent, rounded } from "../../format/text";

interface Step {
  name: string;
  from: number;
  to: number;
  colour: string;
}

/** A waterfall from revenue down to profit, beside the profit of continuous production. */
export function ProfitSplit({ report }: { report: MixReport }) {
  const { revenue, stock_value, batch_cost, holding_cost, ceiling } = report;
  const income = revenue + (stock_value ?? 0);
  const margin = income - batch_cost;
  const profit = margin - holding_cost;
  const steps: Step[] = [
    { name: "Revenue", from: 0, to: revenue, colour: colourAt(4) },
    ...(stock_value == null ? [] : [{ name: "Final stock value", from: revenue, to: income, colour: colourAt(2) }]),
    { name: "Batch cost", from: income, to: margin, colour: VERMILION },
    { name: "Holding cost", from: margin, to: profit, colour: colourAt(1) },
    { name: "Profit", from: 0, to: profit, colour: BLUE },
    ...(ceiling == null ? [] : [{ name: "Ceiling", from: 0, to: ceiling, colour: MUTED }]),
  ];
  const least = Math.min(0, ...steps.map(({ to }) => to));
  const span = Math.max(0, ...steps.map(({ to }) => to)) - least || 1;
  const columns: Column<Step>[] = [
    { title: "Part", cell: ({ name }) => (name === "Profit" ? <b>{name}</b> : name) },
    { title: "Amount", numeric: true, cell: ({ from, to }) => rounded(to - from) },
    {
      title: "From revenue to profit",
      width: "55%",
      cell: ({ from, to, colour }) => (
        <Box
          h={16}
          bdrs={3}
          bg={colour}
          ml={`${((Math.min(from, to) - least) / span) * 100}%`}
          w={`${(Math.abs(to - from) / span) * 100}%`}
        />
      ),
    },
  ];
  return (
    <>
      <DataTable label="Profit split" columns={columns} rows={numbered(steps)} />
      {ceiling != null && (
        <Text size="sm" c="dimmed" mt="xs">
          The ceiling is the profit of continuous production, with fractions of batches and nothing held in stock.
          {ceiling > 0 && profit > 0 && ` This schedule earns ${percent(profit / ceiling)} of it.`}
        </Text>
      )}
    </>
  );
}
