import { Group, Stack, Text, TextInput } from "@mantine/core";
import { useMayPlan } from "../access/roles";
import type { Order, RecipeProblem } from "../api/types";
import { Section } from "../components/Section";
import { shown } from "../format/text";
import type { Edit } from "../grid/clipboard";
import { Grid, type GridColumn } from "../grid/Grid";
import { Questions } from "../grid/Questions";
import { batchCount, timeUnit } from "./facts";
import { cellText, useCellReading, withCell } from "./orderCells";
import type { Draft } from "./useDraft";

const NEEDS_START = /need the problem's "start" date$/;

export function OrdersEditor({ problem, draft }: { problem: RecipeProblem; draft: Draft }) {
  const { orders, products } = problem;
  const { change, errorAt } = draft;
  const reading = useCellReading({ problem, change, errorAt });
  const when = `A date, or a time in ${timeUnit(problem)} from the start.`;
  const byWhen = `${when} A day alone means its end, 24:00.`;
  const batchesFor = (order?: Order) => (Number(order?.quantity) ? shown(batchCount(problem, order as Order)) : "");
  const all: (GridColumn & { key: keyof Order })[] = [
    { key: "product", title: "Product", width: 115, options: products.map(({ name }) => name), hint: "What to make." },
    {
      key: "batches",
      title: "Batches",
      width: 66,
      hint: "How many to make.",
      fallback: (row) => batchesFor(orders[row]),
    },
    { key: "quantity", title: "Quantity", width: 70, hint: "In place of Batches. It is rounded up to whole batches." },
    { key: "release", title: "Release", width: 132, hint: `No batch starts earlier. ${when}` },
    { key: "due", title: "Due", width: 132, hint: `Finishing later is allowed, but counts as late. ${byWhen}` },
    { key: "deadline", title: "Deadline", width: 132, hint: `No batch may finish later. ${byWhen}` },
    { key: "weight", title: "Weight", width: 60, hint: "How much its lateness counts.", fallback: () => "1" },
    { key: "id", title: "Order", width: 84, hint: "Your own name or number for it. Optional." },
  ];
  const bySize = products.some(({ batch_size }) => batch_size) || orders.some(({ quantity }) => quantity != null);
  const columns = all.filter(({ key }) => bySize || key !== "quantity");
  const columnOf = (key?: string) => columns.findIndex((column) => column.key === key);

  const refused = draft.refusal?.errors ?? [];
  const lacksStart = refused.some(({ detail }) => NEEDS_START.test(detail));
  const errors = [
    ...reading.errors.map(({ row, key, detail }) => ({ row, column: columnOf(key), message: detail })),
    ...refused.flatMap(({ pointer, detail }) => {
      const [, list, row, key = "batches"] = pointer.split("/");
      const isAsked = reading.questions.length > 0 && /is not a date|must be a (whole )?number/.test(detail);
      const message = NEEDS_START.test(detail) ? "needs the start, above" : isAsked ? "see the question" : detail;
      return list === "orders" && row ? { row: Number(row), column: columnOf(key), message } : [];
    }),
  ];

  function edit(edits: Edit[]) {
    const edited = [...orders];
    for (const { row, column, text } of edits) {
      const key = columns[column]?.key;
      if (key && (text || edited[row])) edited[row] = withCell(edited[row] ?? { product: "" }, key, text);
    }
    change({ orders: edited.filter(Boolean) });
  }

  const start = (
    <Group component="label" gap="xs" align="start">
      <Text size="sm" mt={5}>
        The plan starts
      </Text>
      <TextInput
        size="xs"
        type="datetime-local"
        readOnly={!useMayPlan()}
        value={problem.start?.replace(/^[\d-]{10}$/, "$&T00:00").slice(0, 16) ?? ""}
        error={errorAt("/start") ?? (lacksStart && "Dates and calendars need it.")}
        onChange={({ target }) => change({ start: target.value || null })}
      />
    </Group>
  );
  return (
    <Section title="Orders" hint="Type them, or paste rows from Excel. A due day alone means its end." actions={start}>
      <Stack gap="xs">
        <Questions questions={reading.questions} answers={reading.answers} onAnswer={reading.onAnswer} />
        <Grid
          label="Orders"
          columns={columns}
          rows={orders.map((order) => columns.map(({ key }) => cellText(order, key)))}
          errors={errors}
          nameCell={(title, row) => `${title} of ${orders[row]?.id || orders[row]?.product || `order ${row + 1}`}`}
          onEdit={edit}
          onRemove={(row) => change({ orders: orders.toSpliced(row, 1) })}
        />
      </Stack>
    </Section>
  );
}
