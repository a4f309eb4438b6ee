import { Badge, Group, Progress, Text } from "@mantine/core";
import { BLUE, colourAt, GRID, MUTED } from "../charts/colours";
import { Key, Legend } from "../charts/Legend";
import { type Column, DataTable } from "../components/DataTable";
import { usePaged } from "../components/paging";
import { percent, rounded } from "../format/text";
import { Words } from "./Words";

const PARTS = [
  { key: "busy", title: "Working", colour: BLUE },
  { key: "holding", title: "Holding", colour: colourAt(4) },
  { key: "changeover", title: "Changeover", colour: colourAt(1) },
  { key: "downtime", title: "Downtime", colour: MUTED },
  { key: "idle", title: "Idle", colour: GRID },
] as const;

type Use = { unit: string; use: number } & Partial<Record<(typeof PARTS)[number]["key"], number>>;

interface Props {
  units: Use[];
  timeUnit: string;
  bottleneck?: string | null;
}

/** How each unit spends its time. */
export function UnitUse({ units, timeUnit, bottleneck }: Props) {
  const { rows, pager } = usePaged(units, 25);
  const parts = PARTS.filter(({ key }) => units.some((unit) => (key === "downtime" ? unit[key] : key in unit)));
  const columns: Column<Use>[] = [
    {
      title: "Unit",
      cell: ({ unit }) => (
        <Group gap="xs">
          <b>
            <Words>{unit}</Words>
          </b>
          {unit === bottleneck && (
            <Badge color="orange" miw="max-content">
              Bottleneck
            </Badge>
          )}
        </Group>
      ),
    },
    { title: "Use", numeric: true, cell: ({ use }) => percent(use) },
    {
      title: "Share of the time",
      width: "34%",
      cell: (unit) => {
        const total = parts.reduce((sum, { key }) => sum + (unit[key] ?? 0), 0) || 1;
        return (
          <Progress.Root size={14} radius={3} aria-hidden>
            {parts.map(({ key, colour }) => (
              <Progress.Section key={key} value={((unit[key] ?? 0) / total) * 100} color={colour} />
            ))}
          </Progress.Root>
        );
      },
    },
    ...parts.map(({ key, title }) => ({
      title: `${title} (${timeUnit})`,
      numeric: true,
      cell: (unit: Use) => rounded(unit[key] ?? 0),
    })),
  ];
  return (
    <>
      <Group justify="space-between" mb="xs" gap="xs">
        <Text size="sm" style={{ overflowWrap: "anywhere" }}>
          {bottleneck && (
            <>
              <b>{bottleneck}</b> is the bottleneck: work and changeovers take the largest share of its time.
            </>
          )}
        </Text>
        <Legend>
          {parts.map(({ key, title, colour }) => (
            <Key key={key} mark="swatch" colour={colour}>
              {title}
            </Key>
          ))}
        </Legend>
      </Group>
      <DataTable label="Use of the units" columns={columns} rows={rows} minWidth={640} />
      {pager}
    </>
  );
}
