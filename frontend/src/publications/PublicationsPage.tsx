import { Anchor, Badge, Paper, Stack } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { Megaphone } from "lucide-react";
import { Link, useSearchParams } from "react-router";
import { who } from "../admin/wording";
import { publicationsQuery } from "../api/queries";
import type { Publication } from "../api/types";
import { type Column, DataTable, numbered } from "../components/DataTable";
import { Empty } from "../components/Empty";
import { Loaded } from "../components/Loaded";
import { PageHeader } from "../components/PageHeader";
import { usePaging } from "../components/paging";
import { when } from "../format/text";
import { currentQuery } from "./current";

const COLUMNS: Column<Publication>[] = [
  {
    title: "Schedule",
    cell: ({ job_id, plant_name, number }) => (
      <Anchor component={Link} to={`/jobs/${job_id}`} size="sm" fw={500}>
        {plant_name}, number {number}
      </Anchor>
    ),
  },
  { title: "State", cell: (publication) => <State publication={publication} /> },
  { title: "Plan", cell: ({ name }) => name },
  { title: "Published", cell: ({ created_at }) => when(created_at) },
  { title: "By", cell: ({ published_by }) => who(published_by) },
  { title: "Comment", cell: ({ comment }) => comment },
];

function State({ publication: { plant_id, number } }: { publication: Publication }) {
  const current = useQuery(currentQuery(plant_id)).data;
  const isCurrent = current?.number === number;
  return (
    current && (
      <Badge color={isCurrent ? "teal" : "gray"} miw="max-content">
        {isCurrent ? "Current" : "Replaced"}
      </Badge>
    )
  );
}

export function PublicationsPage() {
  const plant_id = useSearchParams()[0].get("plant") ?? undefined;
  const { window, pager } = usePaging(25);
  const publications = useQuery(publicationsQuery({ ...window, plant_id }));
  return (
    <Stack>
      <PageHeader
        title="Published schedules"
        parent={
          plant_id
            ? { to: `/plants/${plant_id}`, label: publications.data?.items[0]?.plant_name ?? "Plant" }
            : undefined
        }
        facts="Each plant has one current schedule. Earlier ones stay as they were published."
      />
      <Paper p="md">
        <Loaded query={publications} what="The published schedules">
          {({ items, total }) =>
            total ? (
              <>
                <DataTable label="Published schedules" columns={COLUMNS} rows={numbered(items)} />
                {pager(total)}
              </>
            ) : (
              <Empty icon={Megaphone} title="Nothing is published yet">
                Open a result and press Publish to make it its plant's current schedule.
              </Empty>
            )
          }
        </Loaded>
      </Paper>
    </Stack>
  );
}
