import { Group, Pagination, Stack, Text } from "@mantine/core";
import { useCallback, useMemo, useState } from "react";
import type { SGraph } from "../../api/types";
import { BLUE, colouring, VERMILION } from "../colours";
import { Key, Legend } from "../Legend";
import { follows, type Selecting, type Selection } from "../selection";
import { GraphCanvas } from "./GraphCanvas";
import { drawSGraph, SGRAPH_STYLE } from "./sgraphDrawing";
import { arcsOf, bandsOf, depthsOf } from "./sgraphLayout";

const BANDS_A_PAGE = 50;

interface Props extends Selecting {
  label: string;
  graph: SGraph;
  products: string[];
  /** Shows only this vessel's component graph. */
  unit?: string | null;
  showCritical?: boolean;
}

export function SGraphView({ label, graph, products, unit = null, showCritical, selection, onSelect }: Props) {
  const depths = useMemo(() => depthsOf(graph), [graph]);
  const arcs = useMemo(() => arcsOf(graph, unit), [graph, unit]);
  const allBands = useMemo(() => bandsOf(graph, arcs), [graph, arcs]);
  const pages = Math.ceil(allBands.length / BANDS_A_PAGE);

  // A new selection turns to its page; the user may then turn away from it.
  const [turned, setTurned] = useState<{ page: number; selection: Selection | null }>({ page: 1, selection: null });
  const selected =
    selection === turned.selection ? -1 : allBands.findIndex((band) => selection && follows(selection, band));
  const page = Math.max(1, Math.min(pages, selected < 0 ? turned.page : Math.floor(selected / BANDS_A_PAGE) + 1));
  if (selection !== turned.selection) setTurned({ page, selection });

  const draw = useCallback(
    (width: number) => {
      const bands = allBands.slice((page - 1) * BANDS_A_PAGE, page * BANDS_A_PAGE);
      const critical = new Set(showCritical ? graph.critical_path : []);
      return drawSGraph({ graph, depths, bands, arcs, critical, colourOf: colouring(products), selection }, width);
    },
    [graph, depths, allBands, page, arcs, showCritical, products, selection],
  );
  const hasNode = (kind: string) => graph.nodes.some((node) => node.kind === kind);
  const hasArc = (kind: string) => graph.arcs.some((arc) => arc.kind === kind);

  if (!allBands.length) return <Text c="dimmed">There are no tasks to draw.</Text>;
  return (
    <Stack gap="xs">
      <GraphCanvas
        label={label}
        draw={draw}
        style={SGRAPH_STYLE}
        onPick={(data) => onSelect(data as Selection | null)}
      />
      <Group justify="space-between">
        <Legend>
          <Key mark="swatch">Task · unit</Key>
          <Key mark="outlined">Finished product</Key>
          {hasNode("feed") && <Key mark="diamond">Feed precedence</Key>}
          <Key mark="solid">Recipe arc</Key>
          {hasArc("schedule") && (
            <Key mark="dashed" colour={BLUE}>
              Schedule arc
            </Key>
          )}
          {showCritical && (
            <Key mark="bold" colour={VERMILION}>
              Critical path
            </Key>
          )}
          {showCritical && hasArc("wait") && (
            <Key mark="dotted" colour={VERMILION}>
              Limit on a wait
            </Key>
          )}
        </Legend>
        {pages > 1 && (
          <Pagination size="sm" total={pages} value={page} onChange={(next) => setTurned({ page: next, selection })} />
        )}
      </Group>
    </Stack>
  );
}
