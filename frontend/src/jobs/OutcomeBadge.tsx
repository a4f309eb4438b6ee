import { Badge, Loader } from "@mantine/core";
import { isLive } from "../api/queries";
import { type Outcome, outcomeOf } from "./outcome";

export function OutcomeBadge({ job, size = "md" }: { job: Outcome; size?: string }) {
  const { label, colour } = outcomeOf(job);
  return (
    <Badge
      color={colour}
      size={size}
      miw="max-content"
      leftSection={isLive(job) && <Loader size={10} color={colour} />}
    >
      {label}
    </Badge>
  );
}
