import { Anchor, Group, Paper, Progress, Select, SimpleGrid, Stack, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useParams } from "react-router";
import { LATE } from "../charts/colours";
import { type Clock, moment } from "../charts/time";
import { type Column, DataTable, numbered } from "../components/DataTable";
import { Figure } from "../components/Figure";
import { Loaded } from "../components/Loaded";
import { usePaged } from "../components/paging";
import { Section } from "../components/Section";
import { percent, shown } from "../format/text";
import { type PlantWeeks, useAsOf, type Week, weeksQuery } from "./data";
import { spoken } from "./moments";
import { PlantHeader } from "./PlantHeader";

type Delivery = Week["orders"][number];

const DAY = new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", dateStyle: "medium" });
const COUNTS = [4, 12, 26, 52, 104].map((count) => ({ value: String(count), label: `Last ${count} weeks` }));
const TOLERANCES = [
  { value: "15", label: "Within 15 min" },
  { value: "30", label: "Within 30 min" },
  { value: "60", label: "Within 1 h" },
  { value: "240", label: "Within 4 h" },
  { value: "1440", label: "Within a day" },
];
const OUTCOMES = { on_time: "On time", late: "Late", open: "Not yet due", unreported: "Complete, with no times" };

/** Orders on time and adherence to the schedule, by week. */
export function ReportPage() {
  const { plantId = "" } = useParams();
  const [now] = useAsOf();
  const [count, setCount] = useState("12");
  const [tolerance, setTolerance] = useState("30");
  const query = useQuery(weeksQuery(plantId, { now, count: Number(count), tolerance: Number(tolerance) }));
  const choice = { size: "xs", w: 140, allowDeselect: false };
  return (
    <Loaded query={query} what="The report" height={400}>
      {(figures) => (
        <Stack gap="sm">
          <PlantHeader plantId={plantId} page="report" clock={figures} />
          <Group gap="xs">
            <Select
              {...choice}
              label="Period"
              data={COUNTS}
              value={count}
              onChange={(value) => value && setCount(value)}
            />
            <Select
              {...choice}
              label="On plan means"
              data={TOLERANCES}
              value={tolerance}
              onChange={(value) => value && setTolerance(value)}
            />
          </Group>
          <Weeks figures={figures} />
        </Stack>
      )}
    </Loaded>
  );
}

function totalsOf(weeks: Week[]) {
  const sum = (of: (week: Week) => number) => weeks.reduce((total, week) => total + of(week), 0);
  const orders = (outcome: string) => sum((week) => week.orders.filter((order) => order.outcome === outcome).length);
  return {
    onTime: { part: orders("on_time"), whole: orders("on_time") + orders("late") },
    onPlan: { part: sum((week) => week.on_plan), whole: sum((week) => week.on_plan + week.off_plan) },
    made: sum((week) => week.batches_made),
    scrapped: sum((week) => week.batches_scrapped),
  };
}

function titleOf(clock: Clock, { starts_on, start }: Week): string {
  return starts_on ? DAY.format(new Date(starts_on)) : moment(clock, start);
}

function shareOf({ part, whole }: { part: number; whole: number }): string {
  return whole ? percent(part / whole) : "–";
}

function Share({ part, whole }: { part: number; whole: number }) {
  if (!whole) return "–";
  return (
    <div style={{ maxWidth: 220 }}>
      <Text size="sm">
        <b>{percent(part / whole)}</b> {`${shown(part)} of ${shown(whole)}`}
      </Text>
      <Progress value={(100 * part) / whole} size={5} aria-hidden />
    </div>
  );
}

function Weeks({ figures }: { figures: PlantWeeks }) {
  const [chosen, choose] = useState<number | null>(null);
  // The server always gives the counts, though each has a default.
  const all = figures.weeks as Week[];
  const first = all.findIndex(
    (week) => week.orders.length + week.on_plan + week.off_plan + week.unreported + week.batches_made,
  );
  const weeks = all.slice(first).reverse();
  const week = weeks.find(({ start }) => start === chosen) ?? weeks[0];
  const totals = totalsOf(weeks);
  const columns: Column<Week>[] = [
    {
      title: "Week from",
      cell: (each) => (
        <Anchor
          component="button"
          size="sm"
          ta="left"
          fw={each === week ? 700 : 400}
          onClick={() => choose(each.start)}
        >
          {titleOf(figures, each)}
        </Anchor>
      ),
    },
    { title: "Orders on time", cell: (each) => <Share {...totalsOf([each]).onTime} /> },
    { title: "Started on plan", cell: (each) => <Share {...totalsOf([each]).onPlan} /> },
    { title: "Operations not reported", numeric: true, cell: ({ unreported }) => shown(unreported) },
    { title: "Batches made", numeric: true, cell: ({ batches_made }) => shown(batches_made) },
    { title: "Scrapped", numeric: true, cell: ({ batches_scrapped }) => shown(batches_scrapped) },
  ];
  return (
    <>
      <Paper px="md" py="sm">
        <SimpleGrid cols={{ base: 2, sm: 4 }}>
          <Figure label="Orders on time" value={shareOf(totals.onTime)} />
          <Figure label="Started on plan" value={shareOf(totals.onPlan)} />
          <Figure label="Batches made" value={shown(totals.made)} />
          <Figure label="Batches scrapped" value={shown(totals.scrapped)} />
        </SimpleGrid>
      </Paper>
      <Section
        title="By week"
        hint="An order counts in the week it is due, and an operation in the week it was to start."
      >
        <DataTable label="Weeks" columns={columns} rows={numbered(weeks)} minWidth={640} />
      </Section>
      {week && <Deliveries key={week.start} clock={figures} week={week} />}
    </>
  );
}

function Deliveries({ clock, week }: { clock: Clock; week: Week }) {
  const { rows, pager } = usePaged(week.orders, 25);
  const columns: Column<Delivery>[] = [
    { title: "Order", cell: ({ id }) => id },
    {
      title: "Outcome",
      cell: ({ outcome, lateness, finish }) => (
        <Text size="sm" c={outcome === "late" ? LATE : undefined}>
          {OUTCOMES[outcome]}
          {outcome === "late" && ` by ${spoken(clock, lateness ?? 0)}${finish === null ? " so far" : ""}`}
        </Text>
      ),
    },
    { title: "Product", cell: ({ product }) => product },
    { title: "Due", cell: ({ due }) => moment(clock, due) },
    { title: "Finished", cell: ({ finish }) => finish !== null && moment(clock, finish) },
  ];
  return (
    <Section title={`Orders due in the week from ${titleOf(clock, week)}`}>
      {rows.length ? (
        <DataTable label="Orders due" columns={columns} rows={rows} minWidth={640} />
      ) : (
        <Text size="sm">No order was due.</Text>
      )}
      {pager}
    </Section>
  );
}
