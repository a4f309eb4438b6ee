import { useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { recipeGraphQuery } from "../api/queries";
import type { RecipeProblem } from "../api/types";
import { statedColours } from "../charts/colours";
import { SGraphView } from "../charts/graphs/SGraphView";
import type { Selecting } from "../charts/selection";
import { Loaded } from "../components/Loaded";

export function RecipeGraph({ problem, ...selecting }: { problem: RecipeProblem } & Selecting) {
  const products = useMemo(() => problem.products.map(({ name }) => name), [problem]);
  const colours = useMemo(() => statedColours(problem.products), [problem]);
  return (
    <Loaded query={useQuery(recipeGraphQuery(problem))} what="The recipe graph" height={300}>
      {(graph) => (
        <SGraphView label="Recipe graph" graph={graph} products={products} colours={colours} {...selecting} />
      )}
    </Loaded>
  );
}
