import { Button, Paper, Stack } from "@mantine/core";
import { Link } from "react-router";
import { PageHeader } from "../components/PageHeader";
import { JobList } from "./JobList";

export function JobsPage() {
  return (
    <Stack>
      <PageHeader title="Results" facts="Every job keeps its own copy of the problem, so later edits never change it.">
        <Button component={Link} to="/compare" variant="default">
          Compare results
        </Button>
      </PageHeader>
      <Paper p="md">
        <JobList />
      </Paper>
    </Stack>
  );
}
