import { Skeleton, Stack, Text } from "@mantine/core";
import { lazy, Suspense } from "react";
import type { MixProblem } from "../../api/types";
import { INK } from "../../charts/colours";
import { Key, Legend } from "../../charts/Legend";

const FlowSheetCanvas = lazy(() => import("../../charts/graphs/FlowSheetCanvas"));
const MOST_NODES = 300;

export function FlowSheet({ problem, batches }: { problem: MixProblem; batches?: ReadonlyMap<string, number> }) {
  const size = problem.materials.length + problem.processes.length;
  if (!size || size > MOST_NODES) {
    return (
      <Text c="dimmed">{size ? "The plant is too large for one sheet." : "Add materials and processes below."}</Text>
    );
  }
  return (
    <Stack gap="xs">
      <Suspense fallback={<Skeleton height={300} />}>
        <FlowSheetCanvas problem={problem} batches={batches} />
      </Suspense>
      <Legend>
        <Key mark="swatch">Process</Key>
        <Key mark="outlined" colour={INK}>
          Material
        </Key>
        {problem.materials.some(({ unlimited }) => unlimited) && <Text size="xs">Dashed: always at hand</Text>}
      </Legend>
    </Stack>
  );
}
