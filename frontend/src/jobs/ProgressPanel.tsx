import { Center, Grid, Group, Paper, Stack, Text } from "@mantine/core";
import { useInterval } from "@mantine/hooks";
import { useState } from "react";
import type { Job, JobEvent } from "../api/types";
import { BLUE, VERMILION } from "../charts/colours";
import { Key, Legend } from "../charts/Legend";
import { ProgressChart } from "../charts/ProgressChart";
import { Figure } from "../components/Figure";
import { percent } from "../format/text";
import { type Goal, gapOf, type Standing, verdictOf } from "./outcome";
import { timeSpent } from "./timeSpent";

interface Props {
  job: Job;
  standing: Standing;
  events: JobEvent[];
  goal: Goal;
}

export function ProgressPanel({ job, standing, events, goal }: Props) {
  const seconds = useSecondsSpent(job, standing.state === "running", events.at(-1)?.seconds ?? 0);
  const isManual = job.method === "manual";
  const charted = !isManual && events.some(({ objective, bound }) => objective != null || bound != null);
  const gap = gapOf(standing);
  const figure = (label: string, value: number | null) => (
    <Figure label={label} value={value == null ? "–" : goal.format(value)} unit={value == null ? "" : goal.unit} />
  );
  return (
    <Paper component="section" aria-label="Progress" px="md" py="sm">
      <Grid align="center">
        <Grid.Col span={{ base: 12, sm: 6, lg: 5 }}>
          <Stack gap={6}>
            <Group gap={32} style={{ rowGap: 4 }}>
              {figure(goal.name, standing.objective)}
              {figure(goal.bound, standing.bound)}
              <Figure label="Gap" value={gap === null ? "–" : percent(gap)} />
            </Group>
            <Text size="sm" fw={500} role="status">
              {verdictOf(standing, goal)}
            </Text>
            <Group justify="space-between" gap={4}>
              <Text size="xs" c="dimmed">
                {isManual ? "Adjusted by hand, and checked" : `Method ${job.method} · ${timeSpent(job, seconds)}`}
              </Text>
              {charted && (
                <Legend>
                  <Key mark="solid" colour={BLUE}>
                    Best schedule
                  </Key>
                  <Key mark="dashed" colour={VERMILION}>
                    Bound
                  </Key>
                </Legend>
              )}
            </Group>
          </Stack>
        </Grid.Col>
        <Grid.Col span={{ base: 12, sm: 6, lg: 7 }}>
          {charted ? (
            <ProgressChart events={events} seconds={seconds} unit={goal.unit} />
          ) : (
            !isManual && (
              <Center h={112} c="dimmed" fz="sm" bg="gray.0" bdrs="sm">
                No objective or bound to chart
              </Center>
            )
          )}
        </Grid.Col>
      </Grid>
    </Paper>
  );
}

/** Between events the browser's clock keeps count. It may differ from the server's, so the time limit caps it. */
function useSecondsSpent(job: Job, running: boolean, lastEvent: number): number {
  const [now, setNow] = useState(Date.now);
  useInterval(() => running && setNow(Date.now()), 1000, { autoInvoke: true });
  if (!running || !job.started_at) return lastEvent;
  return Math.max(lastEvent, Math.min(job.time_limit, (now - Date.parse(job.started_at)) / 1000));
}
