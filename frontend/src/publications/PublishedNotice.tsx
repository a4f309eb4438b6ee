import { Alert, Anchor, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { History, Megaphone } from "lucide-react";
import { Link } from "react-router";
import { plantQuery, publicationsQuery } from "../api/queries";
import type { Publication } from "../api/types";
import { byWhom, currentQuery } from "./current";

/** On a result's page: whether it was published, and whether it still counts. */
export function PublishedNotice({ jobId }: { jobId: string }) {
  const own = useQuery(publicationsQuery({ job_id: jobId, limit: 1, offset: 0 })).data?.items[0];
  return own && <Notice own={own} />;
}

function Notice({ own }: { own: Publication }) {
  const current = useQuery(currentQuery(own.plant_id)).data;
  const replaced = current && current.number > own.number;
  return (
    <Alert
      color={replaced ? "orange" : "teal"}
      icon={replaced ? <History size={18} /> : <Megaphone size={18} />}
      py="xs"
      role="status"
    >
      <b>
        {replaced ? "An earlier schedule" : "The current schedule"} of {own.plant_name}
      </b>
      : number {own.number}, published {byWhom(own)}. {own.comment && `“${own.comment}” `}
      {replaced ? (
        <Anchor component={Link} to={`/jobs/${current.job_id}`} inherit underline="always">
          Open the current one
        </Anchor>
      ) : (
        own.kind === "recipes" && (
          <Anchor component={Link} to={`/plants/${own.plant_id}`} inherit underline="always">
            Follow it in the plant
          </Anchor>
        )
      )}
    </Alert>
  );
}

/** On a plant's page: the way to its current schedule. */
export function CurrentSchedule({ plantId }: { plantId: string }) {
  const current = useQuery(currentQuery(plantId)).data;
  const hasOrders = useQuery(plantQuery(plantId)).data?.plans.some(({ document }) => document.kind !== "mix");
  if (!current) return current === null && hasOrders && <OpeningState plantId={plantId} />;
  const address = current.kind === "recipes" && hasOrders ? `/plants/${plantId}` : `/jobs/${current.job_id}`;
  return (
    <Alert color="teal" icon={<Megaphone size={18} />} py="xs" role="status">
      <Anchor component={Link} to={address} inherit fw={600} underline="always">
        The current schedule
      </Anchor>{" "}
      is number {current.number}, published {byWhom(current)}.{" "}
      {current.number > 1 && (
        <Anchor component={Link} to={`/published?plant=${plantId}`} inherit underline="always">
          Earlier ones
        </Anchor>
      )}
    </Alert>
  );
}

function OpeningState({ plantId }: { plantId: string }) {
  return (
    <Text size="sm" c="dimmed">
      If the plant is already at work,{" "}
      <Anchor component={Link} to={`/plants/${plantId}/now?tab=vessels`} inherit underline="always">
        say what its vessels hold
      </Anchor>{" "}
      before you solve.
    </Text>
  );
}
