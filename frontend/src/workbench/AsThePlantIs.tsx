import { Alert, Anchor, Group, Loader, Stack, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { Link, Navigate, useSearchParams } from "react-router";
import { useMayPlan } from "../access/roles";
import { isLive, jobQuery } from "../api/queries";
import type { Job } from "../api/types";
import type { Fixed } from "../charts/gantt/FixedMarks";
import { Failure } from "../components/Failure";
import { Loaded } from "../components/Loaded";
import { PageHeader } from "../components/PageHeader";
import { standingQuery, startRescheduling } from "./rescheduling";
import { hasWork } from "./useBench";

// In the address: the result that this one brings up to date, or this one itself if it is to stay as it was.
const FROM = "from";
const REPAIR_SECONDS = 10;
const POLL_MS = 300;

const addressOf = (jobId: string, from: string) => `/jobs/${jobId}/workbench?${FROM}=${from}`;

interface Props {
  job: Job;
  fixed: Fixed;
  children: (notice: ReactNode) => ReactNode;
}

/** A schedule that the floor has overtaken is first repaired to fit the reports, unless work on it has begun. */
export function AsThePlantIs({ job, fixed, children }: Props) {
  const mayPlan = useMayPlan();
  const from = useSearchParams()[0].get(FROM);
  const standing = useQuery(standingQuery(job.id));
  // Only on opening: a report that comes in later must not take the page away.
  const [opening, setOpening] = useState<typeof standing.data>();
  if (standing.data && !opening) setOpening(standing.data);
  if (!opening) {
    return (
      <Loaded query={standing} what="The state of the plant" height={500}>
        {() => null}
      </Loaded>
    );
  }
  if (opening.is_behind && mayPlan && !from && !hasWork(job.id)) {
    return <CatchingUp {...{ job, fixed }} logNumber={opening.log_number} />;
  }
  const { is_behind, news } = standing.data ?? opening;
  return children(
    <>
      {from && from !== job.id && (
        <Alert p="sm">
          The floor has reported since{" "}
          <Anchor component={Link} to={`/jobs/${from}`} inherit>
            that result
          </Anchor>{" "}
          was made, so this is the same schedule, repaired to fit the reports.
        </Alert>
      )}
      {news.length > 0 && (
        <Alert color="orange" p="sm" title="This schedule is out of date" style={{ overflowWrap: "anywhere" }}>
          {news.join(" ")}{" "}
          {is_behind
            ? "Reschedule takes the reports in."
            : "To take that in, reschedule from the plant's page, or solve the plan again."}
        </Alert>
      )}
    </>,
  );
}

function CatchingUp({ job, fixed, logNumber }: Pick<Props, "job" | "fixed"> & { logNumber: number }) {
  const body = { ...fixed, mode: "repair" as const, label: "Brought up to date", time_limit: REPAIR_SECONDS };
  const started = useQuery({
    queryKey: ["catching up", job.id, logNumber],
    queryFn: () => startRescheduling(job.id, `${job.id} up to ${logNumber}`, body),
  });
  const repair = useQuery({
    ...jobQuery(started.data?.id ?? ""),
    enabled: started.isSuccess,
    refetchInterval: ({ state }) => (state.data && !isLive(state.data) ? false : POLL_MS),
  });
  const ended = repair.data && !isLive(repair.data) ? repair.data : undefined;
  if (ended?.objective != null) return <Navigate to={addressOf(ended.id, job.id)} replace />;
  const error = started.error ?? repair.error ?? (ended && new Error(ended.error ?? "No schedule was found."));
  return (
    <Stack>
      <PageHeader title="Workbench" parent={{ to: `/jobs/${job.id}`, label: job.name || "Untitled" }} />
      {error ? (
        <Failure title="The schedule could not be fitted to the floor's reports" error={error} />
      ) : (
        <Group wrap="nowrap" role="status">
          <Loader size="sm" />
          <Text>The floor has reported since this schedule was made. It is being fitted to those reports.</Text>
        </Group>
      )}
      <Anchor component={Link} to={addressOf(job.id, job.id)} replace>
        Open it as it was
      </Anchor>
    </Stack>
  );
}
