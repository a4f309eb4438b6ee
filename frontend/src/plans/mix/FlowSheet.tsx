import { Stack, Text } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { useMemo } from "react";
import type { Material, MixProblem, Process } from "../../api/types";
import { colourAt, INK, MUTED } from "../../charts/colours";
import { LayeredGraph } from "../../charts/graphs/LayeredGraph";
import type { LayeredArc, LayeredNode } from "../../charts/graphs/layered";
import { clipped } from "../../charts/graphs/style";
import { Key, Legend } from "../../charts/Legend";
import { shown } from "../../format/text";
import { timeUnit } from "../facts";

const MOST_NODES = 300;

type Batches = ReadonlyMap<string, number>;

/** What the numbers on the arrows mean. */
export function flowsHint({ processes }: MixProblem): string {
  const sized = processes.filter(({ max_size }) => max_size != null).length;
  if (!sized) return "Amounts for each batch";
  return sized === processes.length
    ? "Amounts for a size of 1"
    : "Amounts for each batch, or for a size of 1 where it has sizes";
}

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

function lines(...texts: string[]): string {
  return texts.filter(Boolean).join("\n");
}

function sizeRange({ min_size, max_size }: Process): string {
  if (max_size == null) return "";
  return min_size === max_size ? `size ${shown(max_size)}` : `size ${shown(min_size ?? 0)}–${shown(max_size)}`;
}

function finalTerms({ price, min_final, unlimited }: Material): string {
  const terms = [price ? `price ${shown(price)}` : "", min_final ? `leave ≥ ${shown(min_final)}` : ""];
  return unlimited ? "" : terms.filter(Boolean).join(", ");
}

function flowGraph(problem: MixProblem, batches?: Batches) {
  // A draft may use a name twice, or name a material that does not exist.
  const nodes = new Map<string, LayeredNode>();
  const arcs: LayeredArc[] = [];
  for (const material of problem.materials) {
    const { name, unlimited } = material;
    const [id, classes] = [`material ${name}`, unlimited ? "round dashed" : "round"];
    nodes.set(id, {
      id,
      label: lines(clipped(name, 18), finalTerms(material)),
      fill: "#ffffff",
      outline: INK,
      classes,
    });
  }
  problem.processes.forEach((process, position) => {
    const { name, unit, consumes = {}, produces = {} } = process;
    const ready = new Map(Object.entries(process.ready ?? {}));
    const [id, count] = [`process ${name}`, batches?.get(name)];
    const label = clipped(name.includes(unit) ? name : `${name} · ${unit}`, 24) + (count ? ` ×${count}` : "");
    const [fill, outline, classes] =
      count === 0 ? ["#f1f3f5", MUTED, "faded"] : [colourAt(position), colourAt(position), ""];
    nodes.set(id, { id, label: lines(label, sizeRange(process)), fill, outline, classes });
    for (const [material, amount] of Object.entries(consumes)) {
      arcs.push({ source: `material ${material}`, target: id, label: shown(amount), classes });
    }
    for (const [material, amount] of Object.entries(produces)) {
      const time = ready.get(material);
      const early = time === undefined ? "" : ` at ${shown(time)} ${timeUnit(problem)}`;
      arcs.push({ source: id, target: `material ${material}`, label: shown(amount) + early, classes });
    }
  });
  return {
    nodes: [...nodes.values()],
    arcs: arcs.filter(({ source, target }) => nodes.has(source) && nodes.has(target)),
  };
}
