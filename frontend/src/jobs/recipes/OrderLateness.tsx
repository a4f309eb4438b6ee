import { Anchor, Badge, Group, Text, TextInput } from "@mantine/core";
import { useMediaQuery } from "@mantine/hooks";
import { Search } from "lucide-react";
import { useMemo, useState } from "react";
import type { Gantt } from "../../api/types";
import { colouring } from "../../charts/colours";
import { isLate, type OrderReport, orderFor } from "../../charts/gantt/orders";
import { moment } from "../../charts/time";
import { type Column, DataTable } from "../../components/DataTable";
import { usePaged } from "../../components/paging";
import { counted, rounded, shown } from "../../format/text";
import { Unbroken, Words } from "../Words";
import { RowsThatLead } from "./RowsThatLead";

const ORDERS_TO_A_PAGE = 25;
const MOST_ATTRIBUTE_COLUMNS = 6;

interface Props {
  orders: OrderReport[];
  gantt: Gantt;
  onOrder: (order: OrderReport) => void;
}

/** When each order finishes, the latest first. A row leads to its order's bars. */
export function OrderLateness({ orders, gantt, onOrder }: Props) {
  const isPhone = useMediaQuery("(max-width: 36em)");
  const [search, setSearch] = useState("");
  const listed = useMemo(() => {
    const wanted = search.trim().toLowerCase();
    const lateBy = (order: OrderReport) => Math.max(0, order.lateness ?? 0);
    const matches = (order: OrderReport) => {
      const { name = "", attributes = {} } = orderFor(gantt, order) ?? {};
      return [name, order.product, ...Object.values(attributes)].some((text) => text.toLowerCase().includes(wanted));
    };
    return orders.filter(matches).sort((first, second) => lateBy(second) - lateBy(first));
  }, [orders, gantt, search]);
  const { rows, pager } = usePaged(listed, ORDERS_TO_A_PAGE);
  const attributes = useMemo(
    () => [...new Set(gantt.orders?.flatMap((order) => Object.keys(order.attributes ?? {})))],
    [gantt],
  );
  const colourOf = colouring(gantt.products, gantt.colours);
  const dated = orders.filter(({ due }) => due != null);
  const late = dated.filter(isLate);
  const columns: Column<OrderReport>[] = [
    {
      title: "Order",
      cell: (order) => (
        <Anchor component="button" size="sm" fw={500} ta="left" title="Show its bars" onClick={() => onOrder(order)}>
          <Words>{orderFor(gantt, order)?.name}</Words>
        </Anchor>
      ),
    },
    { title: "Product", cell: ({ product }) => <Words colour={colourOf(product)}>{product}</Words> },
    { title: "Batches", numeric: true, cell: ({ batches }) => shown(batches) },
    { title: "Finished", numeric: true, cell: ({ finish }) => <Unbroken>{moment(gantt, finish)}</Unbroken> },
    {
      title: "Due",
      numeric: true,
      hidden: !dated.length,
      cell: ({ due }) => (due == null ? "–" : <Unbroken>{moment(gantt, due)}</Unbroken>),
    },
    {
      title: "Lateness",
      numeric: true,
      hidden: !dated.length,
      cell: ({ lateness }) => {
        if (lateness == null) return "–";
        const length = `${rounded(Math.abs(lateness))} ${gantt.time_unit}`;
        return (
          <Badge color={lateness > 0 ? "red" : "gray"} miw="max-content">
            {lateness ? `${length} ${lateness > 0 ? "late" : "early"}` : "On time"}
          </Badge>
        );
      },
    },
    ...attributes.slice(0, MOST_ATTRIBUTE_COLUMNS).map((name) => ({
      // The space keeps an attribute called "Product" apart from the column of that name.
      title: `${name} `,
      cell: (order: OrderReport) => (
        <Words>{new Map(Object.entries(orderFor(gantt, order)?.attributes ?? {})).get(name)}</Words>
      ),
    })),
  ];
  // A phone shows the first two columns or so, and lateness must be among them.
  const rank = ({ title }: Column<OrderReport>) => (isPhone && title !== "Order" && title !== "Lateness" ? 1 : 0);
  columns.sort((first, second) => rank(first) - rank(second));
  return (
    <>
      <Group justify="space-between" mb="xs" gap="xs">
        <Text size="sm">
          {dated.length > 0 &&
            (late.length
              ? `${shown(late.length)} of ${counted(dated.length, "order")} with a due date ${late.length > 1 ? "are" : "is"} late. `
              : "Every order meets its due date. ")}
          Click an order to see its bars.
        </Text>
        {orders.length > 10 && (
          <TextInput
            size="xs"
            aria-label="Find an order"
            placeholder="Find an order"
            leftSection={<Search size={14} />}
            value={search}
            onChange={({ target }) => setSearch(target.value)}
          />
        )}
      </Group>
      <RowsThatLead onRow={(at) => rows[at] && onOrder(rows[at].item)}>
        <DataTable label="Finish of the orders" columns={columns} rows={rows} />
      </RowsThatLead>
      {!listed.length && search && (
        <Text size="sm" c="dimmed" mt="xs">
          No order matches that.
        </Text>
      )}
      {pager}
    </>
  );
}
