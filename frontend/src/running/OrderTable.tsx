import { Badge, Button, Radio, Stack, Text } from "@mantine/core";
import { useState } from "react";
import { useMayPlan } from "../access/roles";
import { api } from "../api/client";
import { LATE } from "../charts/colours";
import { moment } from "../charts/time";
import { type Column, DataTable } from "../components/DataTable";
import { FormDialog } from "../components/FormDialog";
import { usePaged } from "../components/paging";
import { counted, rounded, shown } from "../format/text";
import { type OrderState, type PlantState, told } from "./data";
import { spoken } from "./moments";

type Status = OrderState["status"];

export const STATUSES: Record<Status, { label: string; colour: string; effect: string }> = {
  open: { label: "Open", colour: "brand", effect: "What is still missing is scheduled." },
  on_hold: { label: "On hold", colour: "orange", effect: "No further batch is scheduled until it is opened again." },
  complete: { label: "Complete", colour: "teal", effect: "It counts as made, and nothing more is scheduled." },
  cancelled: { label: "Cancelled", colour: "gray", effect: "Only batches that have begun are finished." },
};

function isMade({ batches, batches_made, batches_running }: OrderState): boolean {
  return batches !== null && batches_made >= batches && !batches_running;
}

/** How far each order has come. Those with work left come first. */
export function OrderTable({ plantId, state }: { plantId: string; state: PlantState }) {
  const [chosen, choose] = useState<OrderState | null>(null);
  const isOver = (order: OrderState) => isMade(order) || order.status === "complete" || order.status === "cancelled";
  const { rows, pager } = usePaged(
    [...state.orders.filter((order) => !isOver(order)), ...state.orders.filter(isOver)],
    20,
  );
  const columns: Column<OrderState>[] = [
    {
      title: "Order",
      cell: ({ id, product, in_plan }) => (
        <>
          <Text size="sm" fw={500}>
            {id}
          </Text>
          <Text size="xs" c="dimmed">
            {product}
            {!in_plan && ", no longer in the plan"}
          </Text>
        </>
      ),
    },
    {
      title: "",
      width: 100,
      hidden: !useMayPlan(),
      cell: (order) => (
        <Button
          size="compact-sm"
          variant="default"
          aria-label={`Set status of ${order.id}`}
          onClick={() => choose(order)}
        >
          Set status
        </Button>
      ),
    },
    {
      title: "Status",
      cell: (order) => {
        const { label, colour } =
          order.status === "open" && isMade(order) ? { label: "Made", colour: "teal" } : STATUSES[order.status];
        return (
          <Badge color={colour} miw="max-content">
            {label}
          </Badge>
        );
      },
    },
    {
      title: "Batches made",
      cell: ({ batches, batches_made, batches_running }) =>
        `${shown(batches_made)}${batches === null ? "" : ` of ${shown(batches)}`}${batches_running ? `, ${shown(batches_running)} under way` : ""}`,
    },
    {
      title: "Quantity made",
      hidden: !state.orders.some(({ quantity, quantity_made }) => quantity || quantity_made),
      cell: ({ quantity, quantity_made }) =>
        `${rounded(quantity_made)}${quantity === null ? "" : ` of ${rounded(quantity)}`}`,
    },
    { title: "Due", cell: ({ due }) => due !== null && moment(state, due) },
    {
      title: "Finish",
      cell: (order) => (order.finish === null ? !isOver(order) && "Not scheduled" : moment(state, order.finish)),
    },
    {
      title: "Late by",
      cell: ({ lateness }) =>
        lateness !== null &&
        lateness > 0 && (
          <Text size="sm" c={LATE}>
            {spoken(state, lateness)}
          </Text>
        ),
    },
  ];
  if (!state.orders.length) return <Text size="sm">The plan has no open orders.</Text>;
  return (
    <>
      <DataTable label="Orders" columns={columns} rows={rows} minWidth={860} keyOf={({ id }) => id} />
      {pager}
      {chosen && <StatusDialog plantId={plantId} order={chosen} onClose={() => choose(null)} />}
    </>
  );
}

function StatusDialog({ plantId, order, onClose }: { plantId: string; order: OrderState; onClose: () => void }) {
  const [status, setStatus] = useState(order.status);
  const params = { path: { plant_id: plantId } };
  const body = { statuses: [{ order: order.id, status }] };
  const submit = () => told(plantId, api.POST("/api/v1/plants/{plant_id}/statuses", { params, body }));
  return (
    <FormDialog title={`Order ${order.id}`} action="Set the status" submit={submit} onClose={onClose}>
      <Radio.Group label="Status" value={status} onChange={(value) => setStatus(value as Status)}>
        <Stack gap="xs" mt={4}>
          {Object.entries(STATUSES).map(([value, { label, effect }]) => (
            <Radio key={value} value={value} label={label} description={effect} />
          ))}
        </Stack>
      </Radio.Group>
      <Text size="sm" c="dimmed">
        {order.batches_running > 0 && `It has ${counted(order.batches_running, "batch", "batches")} under way. `}
        The schedule changes when you next reschedule and publish.
      </Text>
    </FormDialog>
  );
}
