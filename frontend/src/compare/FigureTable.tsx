import { Anchor, CloseButton, Group, Table, Text, VisuallyHidden } from "@mantine/core";
import { Link } from "react-router";
import { unitLength } from "../charts/time";
import { when } from "../format/text";
import { OutcomeBadge } from "../jobs/OutcomeBadge";
import type { Solved } from "../jobs/solved";
import { factsOf, timeUnit } from "../plans/facts";
import { Difference } from "./Difference";
import { figuresOf, written } from "./figures";
import { letterAt, resultName } from "./names";

interface Props {
  compared: Solved[];
  /** By column, whether its differences may be called better or worse. */
  judged: boolean[];
  onRemove: (jobId: string) => void;
}

/** A column for each result. Times are in the first one's unit, and differences are from the first. */
export function FigureTable({ compared, judged, onRemove }: Props) {
  const unit = compared[0] ? timeUnit(compared[0].problem) : "h";
  const columns = compared.map(({ job, problem, result }, position) => {
    const factor = unitLength({ time_unit: timeUnit(problem) }) / unitLength({ time_unit: unit });
    const figures = figuresOf(problem, result).map((figure) => ({
      ...figure,
      value: figure.value * (figure.measure === "time" ? factor : 1),
      better: judged[position] ? figure.better : 0,
    }));
    return { job, problem, result, figures: new Map(figures.map((figure) => [figure.name, figure])) };
  });
  const names = [...new Set(columns.flatMap(({ figures }) => [...figures.keys()]))];
  const row = (name: string, cell: (column: (typeof columns)[number]) => React.ReactNode) => (
    <Table.Tr key={name}>
      <Table.Th scope="row" c="dimmed" fw={500}>
        {name}
      </Table.Th>
      {columns.map((column) => (
        <Table.Td key={column.job.id} style={{ overflowWrap: "anywhere" }}>
          {cell(column)}
        </Table.Td>
      ))}
    </Table.Tr>
  );
  return (
    <Table.ScrollContainer minWidth={108 + 100 * columns.length} type="native">
      <Table aria-label="Figures" layout="fixed" verticalSpacing={5}>
        <Table.Thead>
          <Table.Tr>
            <Table.Th w={{ base: 108, sm: 160 }}>
              <VisuallyHidden>Figure</VisuallyHidden>
            </Table.Th>
            {columns.map(({ job, problem }, position) => (
              <Table.Th key={job.id} scope="col" style={{ verticalAlign: "top" }}>
                <Group gap={4} wrap="nowrap" align="start">
                  <Anchor
                    component={Link}
                    to={`/jobs/${job.id}`}
                    size="sm"
                    fw={600}
                    lineClamp={3}
                    title={resultName(job)}
                    style={{ overflowWrap: "anywhere" }}
                  >
                    {letterAt(position)}: {job.name || "Untitled"}
                  </Anchor>
                  <CloseButton size="sm" aria-label={`Remove ${letterAt(position)}`} onClick={() => onRemove(job.id)} />
                </Group>
                <Text size="sm" lineClamp={3} style={{ overflowWrap: "anywhere" }}>
                  {job.label}
                </Text>
                <Text size="xs" c="dimmed">
                  {factsOf(problem)} · {when(job.created_at)}
                </Text>
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {row("Outcome", ({ job }) => (
            <OutcomeBadge job={job} />
          ))}
          {names.map((name) =>
            row(name, ({ figures }) => {
              const figure = figures.get(name);
              if (!figure) return "–";
              return (
                <Group gap="xs" style={{ rowGap: 0 }}>
                  {written(figure, figure.value, unit)}
                  <Difference figure={figure} from={columns[0]?.figures.get(name)?.value} timeUnit={unit} />
                </Group>
              );
            }),
          )}
          {columns.some(({ result }) => result.report) &&
            row("Bottleneck", ({ result }) => (
              <Text size="sm" lineClamp={3}>
                {result.report?.bottleneck ?? "–"}
              </Text>
            ))}
        </Table.Tbody>
      </Table>
    </Table.ScrollContainer>
  );
}
