import { Badge, Button, Fieldset, Flex, Group, NavLink, ScrollArea, Stack, Text, TextInput } from "@mantine/core";
import { Plus, Table2, Trash2 } from "lucide-react";
import { useState } from "react";
import { ForPlanners, useMayPlan } from "../access/roles";
import { colourAt } from "../charts/colours";
import { Named } from "../components/Named";
import { NameField } from "../plans/fields";
import { RecipePreview } from "./RecipePreview";
import { type Editor, TableEditor } from "./TableEditor";
import { productNames, type TableName } from "./tables";

export const RECIPE_TABLES: TableName[] = ["Products", "Recipes", "Feeds"];
const TASKS_HINT =
  "A row for each unit that can run a task. A task follows the one above, unless After says otherwise.";
const FEEDS_HINT = "Optional. Without it, a task takes all that feeds it at its start.";

export function RecipesEditor(editor: Editor) {
  const { draft } = editor;
  const products = productNames(draft.tables);
  // Null stands for all recipes in one table.
  const [chosen, choose] = useState<string | null>(products[0] ?? null);
  const product = chosen === null || products.includes(chosen) ? chosen : (products[0] ?? null);
  const owners = draft.errors.flatMap(({ sheet, row }) =>
    RECIPE_TABLES.flatMap((table) => (table === sheet && draft.tables[table][(row ?? 0) - 1]?.[0]) || []),
  );

  function add() {
    let number = products.length + 1;
    while (products.includes(`Product ${number}`)) number += 1;
    draft.changeTables(({ Products }) => ({ Products: [...Products, [`Product ${number}`, "", ""]] }));
    choose(`Product ${number}`);
  }

  return (
    <Flex gap="lg" direction={{ base: "column", md: "row" }}>
      <Stack w={{ md: 190 }} flex="none" gap="xs" role="group" aria-label="Products">
        <ScrollArea.Autosize mah={{ base: 170, md: 560 }} type="auto">
          <NavLink
            component="button"
            label="All in one table"
            leftSection={<Table2 size={14} />}
            active={product === null}
            py={5}
            onClick={() => choose(null)}
          />
          {products.map((name, position) => (
            <NavLink
              key={name}
              component="button"
              label={<Named name={name} colour={colourAt(position)} />}
              rightSection={owners.includes(name) && <Badge color="red">mend</Badge>}
              active={name === product}
              py={5}
              onClick={() => choose(name)}
            />
          ))}
        </ScrollArea.Autosize>
        <ForPlanners>
          <Button size="xs" variant="light" leftSection={<Plus size={14} />} onClick={add}>
            Add a product
          </Button>
        </ForPlanners>
      </Stack>
      <Stack key={product} flex={1} miw={0} gap="sm">
        {product === null ? (
          <>
            <TableEditor {...editor} table="Recipes" title="Tasks" hint={TASKS_HINT} />
            <TableEditor {...editor} table="Products" title="Batch sizes" hint="Optional: for orders by quantity." />
            <TableEditor {...editor} table="Feeds" title="Order of feeds" hint={FEEDS_HINT} />
          </>
        ) : (
          <>
            <ProductFields {...editor} product={product} onRename={choose} />
            <TableEditor {...editor} product={product} table="Recipes" title="Tasks" hint={TASKS_HINT} />
            <RecipePreview draft={draft} product={product} />
            <TableEditor {...editor} product={product} table="Feeds" title="Order of feeds" hint={FEEDS_HINT} />
          </>
        )}
      </Stack>
    </Flex>
  );
}

function ProductFields({
  draft,
  naming,
  product,
  onRename,
}: Editor & { product: string; onRename: (name: string) => void }) {
  const { Products } = draft.tables;
  const at = Products.findIndex(([name]) => name?.trim() === product);
  const errorIn = (wanted: number) =>
    draft.errors.find(({ sheet, row, column }) => sheet === "Products" && row === at + 1 && (column ?? 1) === wanted)
      ?.detail;
  const [, size = "", measure = ""] = Products[at] ?? [];
  const setRow = (...cells: string[]) =>
    draft.changeTables(() => ({ Products: Products.toSpliced(at < 0 ? Products.length : at, 1, [product, ...cells]) }));
  return (
    <Fieldset variant="unstyled" disabled={!useMayPlan()}>
      <Group align="start" gap="xs">
        <Text size="sm" mt={5}>
          Product
        </Text>
        <NameField
          label="Name of the product"
          value={product}
          error={errorIn(1)}
          onChange={(name) => naming.rename("products", product, name) && onRename(name.trim())}
        />
        <Text size="sm" mt={5} ml="sm">
          Batch size
        </Text>
        <TextInput
          size="xs"
          w={120}
          aria-label="Batch size"
          placeholder="optional"
          value={size}
          error={errorIn(2)}
          onChange={({ target }) => setRow(target.value, measure)}
        />
        <TextInput
          size="xs"
          w={100}
          aria-label="Unit of measure"
          placeholder="kg, l, pcs…"
          value={measure}
          error={errorIn(3)}
          onChange={({ target }) => setRow(size, target.value)}
        />
        <ForPlanners>
          <Button
            size="xs"
            ml="auto"
            variant="default"
            leftSection={<Trash2 size={14} />}
            onClick={() => naming.remove("products", product)}
          >
            Delete the product
          </Button>
        </ForPlanners>
      </Group>
    </Fieldset>
  );
}
