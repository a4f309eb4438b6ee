import { Badge, Button, Flex, NavLink, ScrollArea, Stack } from "@mantine/core";
import { Plus, Table2 } from "lucide-react";
import { useState } from "react";
import { ForPlanners } from "../access/roles";
import { colourAt } from "../charts/colours";
import { Named } from "../components/Named";
import { isColour } from "../grid/Grid";
import type { Draft } from "./draft/useDraft";
import { nameIn } from "./names";
import { PRODUCT_COLUMNS, ProductFields } from "./ProductFields";
import { RecipePreview } from "./RecipePreview";
import { SheetEditor } from "./SheetEditor";
import { type Row, rowsFrom, textIn } from "./sheets";

export const RECIPE_SHEETS = ["Products", "Recipes", "Feeds"];
const TASKS = {
  sheet: "Recipes",
  title: "Tasks",
  hint: "A row for each unit that can run a task. A task follows the one above, unless After says otherwise.",
  usual: ["product", "task", "unit", "time", "after", "storage", "max_wait", "transfer", "charge", "tanks"],
  isOrdered: true,
};
const FEEDS = {
  sheet: "Feeds",
  title: "Order of feeds",
  hint: "Optional. Without it, a task takes all that feeds it at its start.",
  usual: ["product", "task", "from", "after", "continuous"],
};

const productOf = (row?: Row) => nameIn(textIn(row, "product") || textIn(row, "name"));

export function RecipesEditor({ draft }: { draft: Draft }) {
  const products = draft.names("products");
  // Null stands for all recipes in one table. The position finds a product again that an undo or a merge has renamed.
  const [chosen, setChosen] = useState(products[0] === undefined ? null : { name: products[0], position: 0 });
  const product = chosen && (products.includes(chosen.name) ? chosen.name : (products[chosen.position] ?? products[0]));
  const faulty = draft
    .errorsIn(...RECIPE_SHEETS)
    .map(({ sheet = "", rowId }) => productOf(draft.rows(sheet).find(({ id }) => id === rowId)));
  const colours = new Map(draft.rows("Products").map((row) => [productOf(row), textIn(row, "colour")]));

  function add() {
    let number = products.length + 1;
    while (products.includes(`Product ${number}`)) number += 1;
    draft.changeRows("Products", (rows) => [...rows, ...rowsFrom([{ name: `Product ${number}` }])]);
    setChosen({ name: `Product ${number}`, position: products.length });
  }

  return (
    <Flex gap="lg" direction={{ base: "column", md: "row" }}>
      <Stack w={{ md: 190 }} flex="none" gap="xs" role="group" aria-label="Products">
        <ScrollArea.Autosize mah={{ base: 170, md: 560 }} type="auto" scrollbars="y">
          <NavLink
            component="button"
            label="All in one table"
            leftSection={<Table2 size={14} />}
            active={!product}
            py={5}
            onClick={() => setChosen(null)}
          />
          {products.map((name, position) => (
            <NavLink
              key={name}
              component="button"
              label={<Named name={name} colour={[colours.get(name)].find(isColour) ?? colourAt(position)} />}
              rightSection={faulty.includes(name) && <Badge color="red">mend</Badge>}
              active={name === product}
              py={5}
              onClick={() => setChosen({ name, position })}
            />
          ))}
        </ScrollArea.Autosize>
        <ForPlanners>
          <Button size="xs" variant="light" leftSection={<Plus size={14} />} onClick={add}>
            Add a product
          </Button>
        </ForPlanners>
      </Stack>
      <Stack key={product ? products.indexOf(product) : "all"} flex={1} miw={0} gap="sm">
        {product ? (
          <>
            <ProductFields
              draft={draft}
              product={product}
              onRename={(name) => setChosen({ name, position: products.indexOf(product) })}
            />
            <SheetEditor draft={draft} owner={product} {...TASKS} />
            <RecipePreview draft={draft} product={product} />
            <SheetEditor draft={draft} owner={product} {...FEEDS} />
          </>
        ) : (
          <>
            <SheetEditor draft={draft} {...TASKS} />
            <SheetEditor
              draft={draft}
              sheet="Products"
              hint="A batch size is needed for orders by quantity."
              usual={PRODUCT_COLUMNS}
            />
            <SheetEditor draft={draft} {...FEEDS} />
          </>
        )}
      </Stack>
    </Flex>
  );
}
