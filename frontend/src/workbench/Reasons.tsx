import { Anchor, Group, Stack, Text, ThemeIcon, Title, UnstyledButton } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import {
  ArrowRightToLine,
  CalendarClock,
  CircleCheck,
  CirclePause,
  Clock,
  Container,
  Flag,
  Hourglass,
  type LucideIcon,
  Pin,
  Play,
  SprayCan,
  Timer,
  Wrench,
} from "lucide-react";
import { useState } from "react";
import { answer, api } from "../api/client";
import type { OperationId, Reason } from "../api/types";
import { Loaded } from "../components/Loaded";
import { counted } from "../format/text";
import type { Work } from "./history";
import { idOf } from "./placing";
import { draftOf } from "./useBench";

const FIRST_LINKS = 4;
const ICONS: Record<Reason["kind"], LucideIcon> = {
  feed: ArrowRightToLine,
  occupied: Container,
  changeover: SprayCan,
  holding: CirclePause,
  waiting_limit: Hourglass,
  just_in_time: Timer,
  downtime: Wrench,
  release: CalendarClock,
  pin: Pin,
  started: Play,
  now: Clock,
  plan_start: Flag,
  nothing: CircleCheck,
};

export function useReasons(job_id: string, work: Work, operation: OperationId | undefined, isMoving: boolean) {
  const id = operation && idOf(operation);
  return useQuery({
    // Hashing every operation for the key would be slow, and the step's number stands for them.
    queryKey: ["reasons", job_id, work.number, id],
    queryFn: () =>
      answer(
        api.POST("/api/v1/jobs/{job_id}/draft/reasons", {
          params: { path: { job_id } },
          body: { ...draftOf(work), operation: id as OperationId },
        }),
      ),
    // The answer would be out of date at once, and would slow the move down.
    enabled: Boolean(id) && !isMoving,
    gcTime: 0,
  });
}

interface Props {
  query: ReturnType<typeof useReasons>;
  onSelect: (operation: OperationId) => void;
}

/** The chain that holds an operation back. A long one shows its first links and its last. */
export function Reasons({ query, onSelect }: Props) {
  const [isWhole, setWhole] = useState(false);
  return (
    <div>
      <Title order={3} mb={6}>
        Why does it start then?
      </Title>
      <Loaded query={query} what="The reasons" height={90}>
        {(reasons) => {
          const hidden = isWhole || reasons.length <= FIRST_LINKS + 2 ? 0 : reasons.length - FIRST_LINKS - 1;
          const link = ({ kind, message, operation }: Reason, position: number) => {
            const Icon = ICONS[kind];
            return (
              <li key={`${position} ${message}`}>
                <UnstyledButton onClick={() => onSelect(operation)}>
                  <Group gap="xs" wrap="nowrap" align="start">
                    <ThemeIcon variant="light" size={22} radius="xl">
                      <Icon size={13} />
                    </ThemeIcon>
                    <Text span size="sm" lh={1.35} style={{ overflowWrap: "anywhere" }}>
                      {message}
                    </Text>
                  </Group>
                </UnstyledButton>
              </li>
            );
          };
          return (
            <Stack
              component="ol"
              aria-label="Reasons"
              gap={6}
              m={0}
              p={0}
              mah="55vh"
              style={{ listStyle: "none", overflowY: "auto" }}
            >
              {(hidden ? reasons.slice(0, FIRST_LINKS) : reasons).map(link)}
              {hidden > 0 && (
                <li>
                  <Anchor component="button" size="sm" ml={32} onClick={() => setWhole(true)}>
                    Show {counted(hidden, "more link")}
                  </Anchor>
                </li>
              )}
              {hidden > 0 && reasons.slice(-1).map(link)}
            </Stack>
          );
        }}
      </Loaded>
    </div>
  );
}
