import { Anchor, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { ChartGantt } from "lucide-react";
import { Link } from "react-router";
import { who } from "../admin/wording";
import { jobsQuery } from "../api/queries";
import type { Job } from "../api/types";
import { type Column, DataTable, numbered } from "../components/DataTable";
import { Empty } from "../components/Empty";
import { Loaded } from "../components/Loaded";
import { usePaging } from "../components/paging";
import { percent, rounded, when } from "../format/text";
import { OutcomeBadge } from "./OutcomeBadge";
import { gapOf } from "./outcome";
import { Unbroken, Words } from "./Words";

/** All jobs, or in fewer columns, those of one plan. */
export function JobList({ planId, timeUnit = "" }: { planId?: string; timeUnit?: string }) {
  const brief = Boolean(planId);
  const { window, pager } = usePaging(brief ? 5 : 25);
  const jobs = useQuery(jobsQuery({ ...window, plan_id: planId }));
  const link = (job: Job, text: string) => (
    <>
      <Anchor component={Link} to={`/jobs/${job.id}`} size="sm" fw={500}>
        <Words>{text}</Words>
      </Anchor>
      {job.label && (
        <Text size="xs" c="dimmed">
          <Words>{job.label}</Words>
        </Text>
      )}
    </>
  );
  const columns: Column<Job>[] = [
    { title: "Problem", hidden: brief, cell: (job) => link(job, job.name || "Untitled") },
    {
      title: "Started",
      cell: (job) => (brief ? link(job, when(job.created_at)) : <Unbroken>{when(job.created_at)}</Unbroken>),
    },
    { title: "By", hidden: brief, cell: (job) => <Words>{who(job.submitted_by)}</Words> },
    { title: "Method", hidden: brief, cell: (job) => job.method },
    { title: "Outcome", cell: (job) => <OutcomeBadge job={job} /> },
    {
      title: "Objective",
      numeric: true,
      cell: ({ objective, kind }) =>
        objective == null ? "–" : `${rounded(objective)}\u00a0${kind === "mix" ? "" : timeUnit}`,
    },
    {
      title: "Gap",
      numeric: true,
      hidden: brief,
      cell: (job) => {
        const gap = gapOf(job);
        return gap === null ? "–" : percent(gap);
      },
    },
  ];
  const nothing = brief ? (
    <Text size="sm" c="dimmed">
      This plan has not been solved yet.
    </Text>
  ) : (
    <Empty icon={ChartGantt} title="No results yet">
      Open a plant and press Solve. Every result is kept here.
    </Empty>
  );
  return (
    <Loaded query={jobs} what="The results" height={brief ? 20 : 200}>
      {({ items, total }) =>
        total ? (
          <>
            <DataTable label="Results" columns={columns} rows={numbered(items)} />
            {pager(total)}
          </>
        ) : (
          nothing
        )
      }
    </Loaded>
  );
}
