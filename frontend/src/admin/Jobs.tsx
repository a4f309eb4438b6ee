import { Group, Select, Stack, TextInput } from "@mantine/core";
import { useDebouncedValue, useSetState } from "@mantine/hooks";
import { Search } from "lucide-react";
import { answer, api } from "../api/client";
import type { Job } from "../api/types";
import type { Column } from "../components/DataTable";
import { usePaging } from "../components/paging";
import { Section } from "../components/Section";
import { when } from "../format/text";
import { OutcomeBadge } from "../jobs/OutcomeBadge";
import { useLive } from "./data";
import { Cause, COLUMNS, useJobActions } from "./jobColumns";
import { PagedListing } from "./parts";
import { between, who } from "./wording";

const STATES: Job["state"][] = ["queued", "running", "finished", "stopped", "failed"];
const ALL = { params: { query: { limit: 1000 } } };

interface Filter {
  search?: string;
  state?: Job["state"];
  submitted_by?: string;
}

async function allCallers() {
  const [users, keys] = await Promise.all([
    answer(api.GET("/api/v1/users", ALL)),
    answer(api.GET("/api/v1/keys", ALL)),
  ]);
  const callers = [...users.items.map(({ name }) => `user:${name}`), ...keys.items.map(({ label }) => `key:${label}`)];
  return callers.map((value) => ({ value, label: who(value) }));
}

export function Jobs() {
  const [filter, narrow] = useSetState<Filter>({});
  const [settled] = useDebouncedValue(filter, 250);
  const callers = useLive(["callers"], allCallers);
  return (
    <Section
      title="Jobs"
      hint="Newest first"
      actions={
        <Group gap="xs">
          <TextInput
            aria-label="Search jobs"
            placeholder="Name or label"
            maxLength={200}
            leftSection={<Search size={15} />}
            onChange={(event) => narrow({ search: event.target.value || undefined })}
          />
          <Select
            aria-label="State"
            placeholder="Any state"
            w={140}
            clearable
            data={STATES}
            onChange={(state) => narrow({ state: (state as Job["state"]) ?? undefined })}
          />
          <Select
            aria-label="Submitted by"
            placeholder="By anyone"
            w={180}
            clearable
            searchable
            data={callers.data}
            onChange={(caller) => narrow({ submitted_by: caller ?? undefined })}
          />
        </Group>
      }
    >
      <Matching key={JSON.stringify(settled)} filter={settled} />
    </Section>
  );
}

function Matching({ filter }: { filter: Filter }) {
  const { window, pager } = usePaging(25);
  const query = { ...filter, ...window };
  const jobs = useLive(["jobs", query], () => answer(api.GET("/api/v1/jobs", { params: { query } })));
  const actions = useJobActions();
  const span = (first: string | null, last: string | null) => (first && last ? between(first, last) : "–");
  const columns: Column<Job>[] = [
    COLUMNS.name,
    COLUMNS.by,
    { title: "Submitted", width: 160, cell: (job) => when(job.created_at) },
    {
      title: "Outcome",
      width: "24%",
      cell: (job) => (
        <>
          <OutcomeBadge job={job} />
          {job.error && <Cause job={job} />}
        </>
      ),
    },
    { title: "Waited", numeric: true, cell: (job) => span(job.created_at, job.started_at) },
    { title: "Ran for", numeric: true, cell: (job) => span(job.started_at, job.ended_at) },
    COLUMNS.gap,
    actions.column,
  ];
  return (
    <Stack gap="xs">
      {actions.feedback}
      <PagedListing label="Jobs" query={jobs} pager={pager} columns={columns} none="No job matches." />
    </Stack>
  );
}
