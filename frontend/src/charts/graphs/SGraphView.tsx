import { Group, Pagination, Stack, Text } from "@mantine/core";
import { useCallback, useMemo, useState } from "react";
import type { SGraph } from "../../api/types";
import { BLUE, colouring, type StatedColours, VERMILION } from "../colours";
import { Key, Legend } from "../Legend";
import { follows, type Selecting, type Selection } from "../selection";
import { GraphCanvas } from "./GraphCanvas";
import { drawSGraph, SGRAPH_STYLE } from "./sgraphDrawing";
import { arcsOf, type Band, bandsOf, depthsOf } from "./sgraphLayout";

const RECIPES_A_PAGE = 50;
const BATCHES_A_PAGE = 200;
const nameOfProduct = ({ product }: Selection) => product;

interface Props extends Selecting {
  label: string;
  graph: SGraph;
  products: string[];
  colours?: StatedColours;
  /** For the graph of a schedule, which opens whole: the name of each batch. */
  nameOf?: (batch: Selection) => string;
  /** Shows only this vessel's component graph. */
  unit?: string | null;
  showCritical?: boolean;
  /** Leaves out the batches that the critical path does not touch. */
  onlyCritical?: boolean;
}

export function SGraphView(props: Props) {
  const {
    label,
    graph,
    products,
    colours,
    nameOf,
    unit = null,
    showCritical,
    onlyCritical,
    selection,
    onSelect,
  } = props;
  const opensWhole = Boolean(nameOf);
  const depths = useMemo(() => depthsOf(graph), [graph]);
  const arcs = useMemo(() => arcsOf(graph, unit), [graph, unit]);
  const isCritical = useMemo(() => {
    const nodes = new Set(graph.critical_path.flatMap((at) => [graph.arcs[at]?.source, graph.arcs[at]?.target]));
    return (band: Band) => band.nodes.some((node) => nodes.has(node));
  }, [graph]);
  const allBands = useMemo(
    () => bandsOf(graph, arcs).filter((band) => !onlyCritical || isCritical(band)),
    [graph, arcs, onlyCritical, isCritical],
  );
  const pageSize = opensWhole ? BATCHES_A_PAGE : RECIPES_A_PAGE;
  const pages = Math.ceil(allBands.length / pageSize);
  const pageOf = (position: number) => Math.floor(Math.max(0, position) / pageSize) + 1;

  // The first page is where the critical path begins. A new selection turns to its own; the user may then turn away.
  const [turned, setTurned] = useState<{ page?: number; selection: Selection | null }>({ selection: null });
  const selected =
    selection === turned.selection ? -1 : allBands.findIndex((band) => selection && follows(selection, band));
  const wanted = selected < 0 ? (turned.page ?? pageOf(allBands.findIndex(isCritical))) : pageOf(selected);
  const page = Math.max(1, Math.min(pages, wanted));
  if (selection !== turned.selection) setTurned({ page, selection });

  const draw = useCallback(
    (width: number) => {
      const bands = allBands.slice((page - 1) * pageSize, page * pageSize);
      const critical = new Set(showCritical ? graph.critical_path : []);
      const looks = { colourOf: colouring(products, colours), nameOf: nameOf ?? nameOfProduct, opensWhole };
      return drawSGraph({ graph, depths, bands, arcs, critical, selection, ...looks }, width);
    },
    [graph, depths, allBands, page, pageSize, arcs, showCritical, products, colours, nameOf, opensWhole, selection],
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
        opensWhole={opensWhole}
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
