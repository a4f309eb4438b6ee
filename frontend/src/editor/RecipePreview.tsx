import { Text } from "@mantine/core";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Suspense, useMemo } from "react";
import { recipeGraphQuery } from "../api/queries";
import type { RecipeProblem } from "../api/types";
import { statedColours } from "../charts/colours";
import { SGraphView } from "../charts/graphs/SGraphView";
import { isColour } from "../grid/Grid";
import type { Draft } from "./draft/useDraft";
import { Heading } from "./SheetEditor";

type Products = RecipeProblem["products"];

/** A problem of one recipe alone, so that errors elsewhere in the plant do not keep it from being drawn. */
function alone(products: Products): RecipeProblem {
  const tasks = products.flatMap((product) => product.tasks ?? []);
  const named = (names: string[]) => [...new Set(names)].map((name) => ({ name }));
  const units = named(tasks.flatMap((task) => Object.keys(task.units)));
  return { units, tanks: named(tasks.flatMap((task) => task.tanks ?? [])), products, orders: [] };
}

export function RecipePreview({ draft, product }: { draft: Draft; product: string }) {
  const read = (draft.check.findings?.problem.products ?? []) as Products;
  const names = useMemo(() => read.map(({ name }) => name), [read]);
  const colours = useMemo(() => statedColours(read.filter(({ colour }) => isColour(colour))), [read]);
  const recipe = read.filter(({ name, tasks }) => name === product && tasks?.length);
  const graph = useQuery({
    ...recipeGraphQuery(alone(recipe)),
    enabled: recipe.length > 0,
    placeholderData: keepPreviousData,
  });
  return (
    <div>
      <Heading title="Graph" hint="An arc bears the time of its task on the fastest unit." />
      {graph.data && recipe.length > 0 ? (
        <Suspense>
          <SGraphView
            label="Recipe graph"
            graph={graph.data}
            products={names}
            colours={colours}
            selection={null}
            onSelect={() => {}}
          />
        </Suspense>
      ) : (
        <Text size="sm" c="dimmed" fs="italic">
          {graph.error ? "The graph is drawn when the recipe's errors are mended." : "The graph is drawn as you type."}
        </Text>
      )}
    </div>
  );
}
