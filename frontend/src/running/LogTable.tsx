import { Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { who } from "../admin/wording";
import { type Clock, moment, timeOf, unitLength } from "../charts/time";
import { type Column, DataTable, numbered } from "../components/DataTable";
import { Loaded } from "../components/Loaded";
import { usePaging } from "../components/paging";
import { when } from "../format/text";
import { type LogEntry, logQuery, type PlantState } from "./data";

const TIMES = {
  start: "start",
  end: "end",
  release: "emptied",
  tank_start: "into the tank",
  tank_release: "out of the tank",
  held_until: "held until",
};
const NAMES = { unit: "unit", tank: "tank", quantity: "quantity" };

function timeIn(clock: Clock, instant: unknown): string {
  if (typeof instant === "number") return moment(clock, (instant * 1000) / unitLength(clock));
  return clock.origin ? moment(clock, timeOf(clock, String(instant))) : String(instant);
}

function words({ kind, document }: LogEntry, clock: Clock): string {
  const text = (key: string) => String(document[key]);
  if (kind === "status") return `Order ${text("order")} is ${text("status").replace("_", " ")}`;
  if (kind === "renaming") return `${text("old")} is now called ${text("new")}`;
  if (kind === "vessel") {
    if (document.withdrawn) return `The statement of ${text("vessel")} is taken back`;
    if (!document.product) return `${text("vessel")} is clean at ${timeIn(clock, document.start)}`;
    return `${text("vessel")} has ${text("product")} until ${timeIn(clock, document.release)}`;
  }
  const told = (labels: Record<string, string>, show: (key: string) => string) =>
    Object.entries(labels)
      .filter(([key]) => key in document)
      .map(([key, label]) => `${label} ${document[key] === null ? "taken back" : show(key)}`);
  const parts = [
    ...told(TIMES, (key) => timeIn(clock, document[key])),
    ...told(NAMES, text),
    ...("fate" in document ? [document.fate ? text("fate").replace("_", " ") : "in order again"] : []),
    ...(document.comment ? [`“${text("comment")}”`] : []),
  ];
  return `${text("order")}/${text("batch")}${document.task ? ` ${text("task")}` : ""}: ${parts.join(", ")}`;
}

/** All that the plant was told, newest first. */
export function LogTable({ plantId, state }: { plantId: string; state: PlantState }) {
  const { window, pager } = usePaging(20);
  const columns: Column<LogEntry>[] = [
    { title: "Entry", cell: (entry) => words(entry, state) },
    { title: "By", width: 150, cell: ({ author }) => who(author) || "The upgrade" },
    { title: "Received", width: 170, cell: ({ created_at }) => when(created_at) },
  ];
  return (
    <Loaded query={useQuery(logQuery(plantId, window))} what="The log">
      {({ items, total }) =>
        total ? (
          <>
            <DataTable label="Log" columns={columns} rows={numbered(items)} minWidth={640} />
            {pager(total)}
          </>
        ) : (
          <Text size="sm">Nothing has been reported yet.</Text>
        )
      }
    </Loaded>
  );
}
