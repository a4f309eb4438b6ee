import { Stack, Text } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { useMemo } from "react";
import type { MixProblem } from "../../api/types";
import { colourAt, INK, MUTED } from "../../charts/colours";
import { LayeredGraph } from "../../charts/graphs/LayeredGraph";
import type { LayeredArc, LayeredNode } from "../../charts/graphs/layered";
import { clipped } from "../../charts/graphs/style";
import { Key, Legend } from "../../charts/Legend";
import { shown } from "../../format/text";

const MOST_NODES = 300;

type Batches = ReadonlyMap<string, number>;

/** With `batches`, each process shows how often it runs, and is pale if it never does. */
export function FlowSheet({ problem, batches }: { problem: MixProblem; batches?: Batches }) {
  const [settled] = useDebouncedValue(problem, 300);
  const graph = useMemo(() => flowGraph(settled, batches), [settled, batches]);
  if (!graph.nodes.length) return <Text c="dimmed">Add materials and processes below.</Text>;
  if (graph.nodes.length > MOST_NODES) return <Text c="dimmed">The plant is too large for one sheet.</Text>;
  return (
    <Stack gap="xs">
      <LayeredGraph label="Flow sheet graph" graph={graph} />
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

function flowGraph(problem: MixProblem, batches?: Batches) {
  // A draft may use a name twice, or name a material that does not exist.
  const nodes = new Map<string, LayeredNode>();
  const arcs: LayeredArc[] = [];
  for (const { name, unlimited } of problem.materials) {
    const [id, classes] = [`material ${name}`, unlimited ? "round dashed" : "round"];
    nodes.set(id, { id, label: clipped(name, 18), fill: "#ffffff", outline: INK, classes });
  }
  problem.processes.forEach(({ name, unit, consumes = {}, produces = {} }, position) => {
    const [id, count] = [`process ${name}`, batches?.get(name)];
    const label = clipped(name.includes(unit) ? name : `${name} · ${unit}`, 24) + (count ? ` ×${count}` : "");
    const [fill, outline, classes] =
      count === 0 ? ["#f1f3f5", MUTED, "faded"] : [colourAt(position), colourAt(position), ""];
    nodes.set(id, { id, label, fill, outline, classes });
    for (const [material, amount] of Object.entries(consumes)) {
      arcs.push({ source: `material ${material}`, target: id, label: shown(amount), classes });
    }
    for (const [material, amount] of Object.entries(produces)) {
      arcs.push({ source: id, target: `material ${material}`, label: shown(amount), classes });
    }
  });
  return {
    nodes: [...nodes.values()],
    arcs: arcs.filter(({ source, target }) => nodes.has(source) && nodes.has(target)),
  };
}
