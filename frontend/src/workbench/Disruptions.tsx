import { Button, Group, Pill } from "@mantine/core";
import { Clock, Wrench, Zap } from "lucide-react";
import { useState } from "react";
import { batchName, namedIn } from "../charts/gantt/wording";
import { moment, period } from "../charts/time";
import { counted } from "../format/text";
import { BreakdownDialog, type DialogProps, NowDialog, RushOrderDialog } from "./disruptionDialogs";
import type { Work } from "./history";

/** What has happened since the schedule was made. `unit` is the one that a breakdown is first offered for. */
export function Disruptions({ unit, ...props }: Omit<DialogProps, "onClose"> & { unit?: string }) {
  const { gantt, bench } = props;
  const { now, pinned, breakdowns, orders, failed } = bench.work;
  const [open, setOpen] = useState<"now" | "breakdown" | "order" | null>(null);
  const onClose = () => setOpen(null);
  const listed: { text: string; without: Partial<Work> }[] = [
    ...breakdowns.map(({ unit, start, end }, at) => ({
      text: `${unit} down, ${period(gantt, start, end)}`,
      without: { breakdowns: breakdowns.toSpliced(at, 1) },
    })),
    ...orders.map(({ product, batches }, at) => ({
      text: `Rush: ${counted(batches ?? 0, "batch", "batches")} of ${product}`,
      without: { orders: orders.toSpliced(at, 1) },
    })),
    ...failed.map((operation, at) => ({
      text: `Make ${batchName(namedIn(gantt, operation))} again`,
      without: { failed: failed.toSpliced(at, 1) },
    })),
    ...(pinned.length ? [{ text: counted(pinned.length, "pin"), without: { pinned: [] } }] : []),
  ];
  return (
    <Group gap="xs" role="group" aria-label="What has changed">
      <Button size="xs" variant="default" leftSection={<Clock size={14} />} onClick={() => setOpen("now")}>
        {now ? `Now: ${moment(gantt, now)}` : "Set now"}
      </Button>
      <Button size="xs" variant="default" leftSection={<Wrench size={14} />} onClick={() => setOpen("breakdown")}>
        Add a breakdown
      </Button>
      <Button size="xs" variant="default" leftSection={<Zap size={14} />} onClick={() => setOpen("order")}>
        Add a rush order
      </Button>
      {listed.map(({ text, without }, at) => (
        <Pill
          // biome-ignore lint/suspicious/noArrayIndexKey: two rush orders may read the same.
          key={at}
          bg="brand.1"
          maw="100%"
          title={text}
          withRemoveButton
          removeButtonProps={{ "aria-label": `Remove ${text}`, "aria-hidden": false, tabIndex: 0 }}
          onRemove={() => bench.change(`Removed ${text}`, without)}
        >
          {text}
        </Pill>
      ))}
      {open === "now" && <NowDialog {...props} onClose={onClose} />}
      {open === "breakdown" && <BreakdownDialog {...props} unit={unit} onClose={onClose} />}
      {open === "order" && <RushOrderDialog {...props} onClose={onClose} />}
    </Group>
  );
}
