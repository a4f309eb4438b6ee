import { Group, Text } from "@mantine/core";
import type { RecipeProblem } from "../api/types";
import { Section } from "../components/Section";
import type { Draft } from "../editor/draft/useDraft";
import { nameIn } from "../editor/names";
import { Setting } from "../editor/Setting";
import { SheetGrid } from "../editor/SheetEditor";
import { type Row, textIn } from "../editor/sheets";
import { shown } from "../format/text";
import { batchCount } from "./facts";

const COLUMNS = ["product", "batches", "quantity", "release", "due", "deadline", "weight", "id"];

export function OrdersEditor({ problem, draft }: { problem: RecipeProblem; draft: Draft }) {
  const hasSizes = problem.products.some(({ batch_size }) => batch_size);

  function batchesFor(row: Row): string {
    const quantity = Number(textIn(row, "quantity"));
    const product = nameIn(textIn(row, "product"));
    const isSized = problem.products.some(({ name, batch_size }) => name === product && batch_size);
    return quantity && isSized ? shown(batchCount(problem, { product, quantity })) : "";
  }

  const start = (
    <Group component="label" gap="xs" align="start">
      <Text size="sm" mt={5}>
        The plan starts
      </Text>
      <Setting draft={draft} name="start" size="xs" label={null} description={null} />
    </Group>
  );
  return (
    <Section title="Orders" hint="Type them, or paste rows from Excel. A due day alone means its end." actions={start}>
      <SheetGrid
        draft={draft}
        sheet="Orders"
        usual={COLUMNS.filter((key) => hasSizes || key !== "quantity")}
        fallbacks={{ batches: batchesFor }}
        nameCell={(heading, row, at) =>
          `${heading} of ${textIn(row, "id") || textIn(row, "product") || `order ${at + 1}`}`
        }
      />
    </Section>
  );
}
