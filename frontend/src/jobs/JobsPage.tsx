import { Paper, Stack } from "@mantine/core";
import { PageHeader } from "../components/PageHeader";
import { JobList } from "./JobList";

export function JobsPage() {
  return (
    <Stack>
      <PageHeader
        title="Results"
        facts="Every job keeps its own copy of the problem, so later edits never change it."
      />
      <Paper p="md">
        <JobList />
      </Paper>
    </Stack>
  );
}
