import { Badge, Text } from "@mantine/core";
import type { Report } from "../../api/types";
import { colouring } from "../../charts/colours";
import { type Clock, moment } from "../../charts/time";
import { type Column, DataTable } from "../../components/DataTable";
import { Named } from "../../components/Named";
import { usePaged } from "../../components/paging";
import { counted, rounded, shown } from "../../format/text";

type Finish = Report["orders"][number];

export function OrderLateness({ orders, products, clock }: { orders: Finish[]; products: string[]; clock: Clock }) {
  const { rows, pager } = usePaged(orders, 25);
  const colourOf = colouring(products);
  const dated = orders.filter(({ due }) => due != null);
  const late = dated.filter(({ lateness }) => (lateness ?? 0) > 0);
  const columns: Column<Finish>[] = [
    { title: "Order", cell: ({ id, order }) => id ?? order + 1 },
    { title: "Product", cell: ({ product }) => <Named name={product} colour={colourOf(product)} /> },
    { title: "Batches", numeric: true, cell: ({ batches }) => shown(batches) },
    { title: "Finished", numeric: true, cell: ({ finish }) => moment(clock, finish) },
    { title: "Due", numeric: true, hidden: !dated.length, cell: ({ due }) => (due == null ? "–" : moment(clock, due)) },
    {
      title: "Lateness",
      numeric: true,
      hidden: !dated.length,
      cell: ({ lateness }) => {
        if (lateness == null) return "–";
        const length = `${rounded(Math.abs(lateness))} ${clock.time_unit}`;
        if (lateness > 0) return <Badge color="red">{length} late</Badge>;
        return <Badge color="gray">{lateness ? `${length} early` : "On time"}</Badge>;
      },
    },
  ];
  return (
    <>
      {dated.length > 0 && (
        <Text size="sm" mb="xs">
          {late.length
            ? `${shown(late.length)} of ${counted(dated.length, "order")} with a due date ${late.length > 1 ? "are" : "is"} late.`
            : "Every order meets its due date."}
        </Text>
      )}
      <DataTable label="Finish of the orders" columns={columns} rows={rows} />
      {pager}
    </>
  );
}
