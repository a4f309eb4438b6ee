import { Anchor, Paper, SimpleGrid, Text } from "@mantine/core";
import { type ReactNode, useMemo } from "react";
import type { Gantt, Report } from "../../api/types";
import { LATE } from "../../charts/colours";
import { isLate, type OrderReport, orderFor } from "../../charts/gantt/orders";
import { shortening } from "../../charts/shortening";
import { inHours, moment } from "../../charts/time";
import { percent, rounded, shown } from "../../format/text";
import { promisedOrders } from "./promises";

const LATE_NAMED = 3;
const NAME_LETTERS = 28;

interface Props {
  report: Report;
  gantt: Gantt;
  /** Makes the names of late orders lead somewhere. */
  onOrder?: (order: OrderReport) => void;
}

/** What a planner asks first: which orders are on time, what the changeovers take, and which unit is the limit. */
export function PlanHeadline({ report, gantt, onOrder }: Props) {
  const promised = useMemo(() => promisedOrders(report, gantt).filter(({ due }) => due != null), [report, gantt]);
  const late = promised.filter(isLate).sort((first, second) => (second.lateness ?? 0) - (first.lateness ?? 0));
  const undated = report.orders.length - promised.length;
  const bottleneck = report.units.find(({ unit }) => unit === report.bottleneck);
  const inUnits = report.units.reduce((sum, { changeover }) => sum + changeover, 0);
  const inTanks = gantt.bars
    .filter(({ kind, row }) => kind === "changeover" && gantt.rows[row]?.kind === "tank")
    .reduce((sum, { start, end }) => sum + end - start, 0);
  const hours = (length: number) => `${rounded(inHours(gantt, length))} h`;
  const nameOf = (order: OrderReport) => orderFor(gantt, order)?.name ?? order.product;
  const short = shortening(late.slice(0, LATE_NAMED).map(nameOf), NAME_LETTERS);
  const shortUnit = shortening(
    report.units.map(({ unit }) => unit),
    NAME_LETTERS,
  );
  return (
    <Paper component="section" aria-label="At a glance" px="md" py="sm">
      <SimpleGrid cols={{ base: 2, sm: 4 }} spacing="md" verticalSpacing="sm">
        <Fact
          label="Orders on time"
          value={promised.length ? `${shown(promised.length - late.length)} of ${shown(promised.length)}` : "–"}
        >
          {undated > 0 && `${promised.length ? `${shown(undated)} more without a due date` : "No due dates"}. `}
          {report.orders.length > 0 && `All made by ${moment(gantt, report.makespan)}`}
        </Fact>
        <Fact label="Late orders" value={shown(late.length)} colour={late.length ? LATE : undefined}>
          {late.slice(0, LATE_NAMED).map((order) => (
            <div key={order.order}>
              {onOrder ? (
                <Anchor component="button" inherit ta="left" title={nameOf(order)} onClick={() => onOrder(order)}>
                  {short(nameOf(order))}
                </Anchor>
              ) : (
                short(nameOf(order))
              )}{" "}
              by {rounded(order.lateness ?? 0)}&nbsp;{gantt.time_unit}
            </div>
          ))}
          {late.length > LATE_NAMED && `and ${shown(late.length - LATE_NAMED)} more`}
        </Fact>
        <Fact label="Changeovers" value={hours(inUnits + inTanks)}>
          {inTanks > 0 ? `${hours(inTanks)} of it in tanks` : inUnits > 0 && "Over all units"}
        </Fact>
        <Fact label="Bottleneck" value={bottleneck ? shortUnit(bottleneck.unit) : "–"} title={bottleneck?.unit}>
          {bottleneck && `At work for ${percent(bottleneck.use)} of its open time`}
        </Fact>
      </SimpleGrid>
    </Paper>
  );
}

interface FactProps {
  label: string;
  value: string;
  title?: string;
  colour?: string;
  children: ReactNode;
}

function Fact({ label, value, title, colour, children }: FactProps) {
  return (
    <dl style={{ margin: 0, minWidth: 0, overflowWrap: "anywhere" }}>
      <Text component="dt" size="sm" c="dimmed">
        {label}
      </Text>
      <Text
        component="dd"
        aria-label={label}
        title={title}
        fz={value.length > 14 ? 18 : 26}
        fw={650}
        lh={1.25}
        mih={32}
        m={0}
        c={colour}
      >
        {value}
      </Text>
      <Text component="dd" size="xs" c="dimmed" m={0}>
        {children}
      </Text>
    </dl>
  );
}
