import { Group, Select, Stack, Switch, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useMemo, useState } from "react";
import { scheduleGraphQuery } from "../../api/queries";
import type { Gantt, SGraph } from "../../api/types";
import { batchTitle } from "../../charts/gantt/wording";
import { SGraphView } from "../../charts/graphs/SGraphView";
import type { Selecting, Selection } from "../../charts/selection";
import { shortening } from "../../charts/shortening";
import { duration, moment } from "../../charts/time";
import { Loaded } from "../../components/Loaded";
import { counted } from "../../format/text";

export function ScheduleGraph({ jobId, ...rest }: { jobId: string; gantt: Gantt } & Selecting) {
  return (
    <Loaded query={useQuery(scheduleGraphQuery(jobId))} what="The schedule graph" height={560}>
      {(graph) => <FilteredGraph graph={graph} {...rest} />}
    </Loaded>
  );
}

function FilteredGraph({ graph, gantt, ...selecting }: { graph: SGraph; gantt: Gantt } & Selecting) {
  const [chosen, setUnit] = useState<string | null>(null);
  const [showCritical, setShowCritical] = useState(true);
  const [onlyCritical, setOnlyCritical] = useState(false);
  const nameOf = useMemo(() => {
    const titles = new Map(gantt.operations.map((each) => [`${each.batch} ${each.product}`, batchTitle(each)]));
    return (item: Selection) => titles.get(`${item.batch} ${item.product}`) ?? batchTitle(item);
  }, [gantt]);
  const vessels = useMemo(() => {
    const used = new Set(graph.arcs.map((arc) => arc.unit));
    return gantt.rows.map(({ name }) => name).filter((name) => used.has(name));
  }, [graph, gantt]);
  const short = shortening(vessels, 26);
  const unit = chosen !== null && vessels.includes(chosen) ? chosen : null;
  return (
    <Stack gap="xs">
      <Group justify="space-between" gap="xs">
        <Group>
          <Select
            size="xs"
            w={200}
            aria-label="Component graph of a unit"
            placeholder="All units"
            searchable
            clearable
            clearButtonProps={{ "aria-label": "Show all units", "aria-hidden": false }}
            data={vessels.map((value) => ({ value, label: short(value) }))}
            value={unit}
            onChange={setUnit}
          />
          <Switch
            label="Critical path"
            checked={showCritical}
            onChange={({ target }) => setShowCritical(target.checked)}
          />
          {showCritical && graph.critical_path.length > 0 && (
            <Switch
              label="Only its batches"
              checked={onlyCritical}
              onChange={({ target }) => setOnlyCritical(target.checked)}
            />
          )}
        </Group>
        <Text size="sm" c="dimmed">
          {criticalWords(graph, gantt)}
        </Text>
      </Group>
      <SGraphView
        label="Schedule graph"
        graph={graph}
        products={gantt.products}
        colours={gantt.colours}
        nameOf={nameOf}
        onlyCritical={showCritical && onlyCritical}
        unit={unit}
        showCritical={showCritical}
        {...selecting}
      />
    </Stack>
  );
}

function criticalWords(graph: SGraph, gantt: Gantt): string {
  const path = graph.critical_path.flatMap((position) => graph.arcs[position] ?? []);
  if (!path[0]) return "";
  const length = duration(
    gantt,
    path.reduce((sum, { weight }) => sum + weight, 0),
  );
  const start = graph.nodes[path[0].source]?.time;
  return `The critical path has ${counted(path.length, "arc")} that add up to ${length}${start ? `, from ${moment(gantt, start)}` : ""}.`;
}
