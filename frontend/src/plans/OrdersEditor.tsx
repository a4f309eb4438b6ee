import { Text } from "@mantine/core";
import type { Order, RecipeProblem } from "../api/types";
import { colouring } from "../charts/colours";
import { type Column, DataTable } from "../components/DataTable";
import { Named } from "../components/Named";
import { usePaged } from "../components/paging";
import { Section } from "../components/Section";
import { counted, shown } from "../format/text";
import { batchCount, timeUnit } from "./facts";
import { NumberField } from "./fields";
import type { Editing } from "./useDraft";

export function OrdersEditor({ problem, change, errorAt }: Editing<RecipeProblem>) {
  const { orders, products } = problem;
  const { rows, pager } = usePaged(orders, 15);
  const colourOf = colouring(products.map(({ name }) => name));
  const lacksAll = (key: keyof Order) => orders.every((order) => order[key] == null);
  const amount = (key: "batches" | "quantity", order: Order, position: number) => (
    <NumberField
      label={`${key === "batches" ? "Batches" : "Quantity"} of ${order.id ?? order.product}`}
      hideControls={false}
      allowDecimal={key === "quantity"}
      thousandSeparator=","
      value={order[key]}
      error={errorAt(`/orders/${position}/${key}`) ?? errorAt(`/orders/${position}`)}
      onChange={(count) => change({ orders: orders.with(position, { ...order, [key]: count ?? 0 }) })}
    />
  );
  const date = (title: string, key: "release" | "due" | "deadline"): Column<Order> => ({
    title,
    hidden: lacksAll(key),
    cell: ({ [key]: time }) =>
      typeof time === "number" ? `${shown(time)} ${timeUnit(problem)}` : time?.replace("T", " "),
  });
  const columns: Column<Order>[] = [
    { title: "Order", hidden: lacksAll("id"), cell: ({ id }) => id },
    { title: "Product", cell: ({ product }) => <Named name={product} colour={colourOf(product)} /> },
    {
      title: "Recipe",
      cell: ({ product }) => (
        <Text size="sm" c="dimmed">
          {counted(products.find(({ name }) => name === product)?.tasks.length ?? 0, "task")}
        </Text>
      ),
    },
    date("Release", "release"),
    date("Due", "due"),
    date("Deadline", "deadline"),
    {
      title: "Quantity",
      width: 130,
      hidden: lacksAll("quantity"),
      cell: (order, position) => order.quantity != null && amount("quantity", order, position),
    },
    {
      title: "Batches",
      width: 130,
      cell: (order, position) =>
        order.quantity == null ? amount("batches", order, position) : shown(batchCount(problem, order)),
    },
  ];
  return (
    <Section title="Orders" hint="How many batches to make">
      {orders.length ? <DataTable label="Orders" columns={columns} rows={rows} /> : <Text c="dimmed">No orders.</Text>}
      {pager}
    </Section>
  );
}
