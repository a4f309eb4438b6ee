import { Text, TextInput } from "@mantine/core";
import { useDebouncedState } from "@mantine/hooks";
import { Search } from "lucide-react";
import { answer, api } from "../api/client";
import type { Column } from "../components/DataTable";
import { usePaging } from "../components/paging";
import { Section } from "../components/Section";
import { when } from "../format/text";
import { type Schemas, useLive } from "./data";
import { PagedListing } from "./parts";
import { who } from "./wording";

const COLUMNS: Column<Schemas["AuditEntry"]>[] = [
  { title: "When", width: 170, cell: ({ created_at }) => when(created_at) },
  { title: "Who", width: "14%", cell: ({ actor }) => who(actor) },
  {
    title: "Action",
    width: "16%",
    cell: ({ action, target }) => <span title={target}>{action.replaceAll("_", " ")}</span>,
  },
  {
    title: "Changes",
    cell: ({ changes }) => (
      <Text size="sm" style={{ overflowWrap: "anywhere" }}>
        {changes.join("; ")}
      </Text>
    ),
  },
];

export function AuditLog() {
  const [search, setSearch] = useDebouncedState("", 250);
  return (
    <Section
      title="Audit log"
      hint="Who changed or published what"
      actions={
        <TextInput
          aria-label="Search the log"
          placeholder="A person, a name or an id"
          w={260}
          maxLength={200}
          leftSection={<Search size={15} />}
          onChange={(event) => setSearch(event.target.value)}
        />
      }
    >
      <Entries key={search} search={search} />
    </Section>
  );
}

function Entries({ search }: { search: string }) {
  const { window, pager } = usePaging(25);
  const query = { ...window, search };
  const entries = useLive(["audit", query], () => answer(api.GET("/api/v1/audit", { params: { query } })));
  return <PagedListing label="Audit log" query={entries} pager={pager} columns={COLUMNS} none="No entry matches." />;
}
