import { Anchor, Group, Stack, Text, TextInput } from "@mantine/core";
import { useDebouncedValue, useSetState } from "@mantine/hooks";
import { Search } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { type Schemas, useLive } from "../admin/data";
import { PagedListing } from "../admin/parts";
import { who } from "../admin/wording";
import { answer, api } from "../api/client";
import type { Column } from "../components/DataTable";
import { usePaging } from "../components/paging";
import { Section } from "../components/Section";
import { counted, when } from "../format/text";

type Entry = Schemas["AuditEntry"];
const DETAILS_AT_FIRST = 4;
const LETTERS_AT_FIRST = 160;

interface Filter {
  search: string;
  day: string;
}

/** The audit log: all of it, or one plant's part. */
export function History({ title, hint, plantId }: { title: string; hint: string; plantId?: string }) {
  const [filter, narrow] = useSetState<Filter>({ search: "", day: "" });
  const [settled] = useDebouncedValue(filter, 250);
  return (
    <Section
      title={title}
      hint={hint}
      actions={
        <Group gap="xs">
          <TextInput
            aria-label="Search the log"
            placeholder="A person, an action, a name or a value"
            w={320}
            maw="100%"
            maxLength={200}
            leftSection={<Search size={15} />}
            onChange={(event) => narrow({ search: event.target.value.trim() })}
          />
          <TextInput
            aria-label="Day"
            type="date"
            max="9999-12-30"
            onChange={({ target }) => narrow({ day: target.value })}
          />
        </Group>
      }
    >
      <Entries key={JSON.stringify(settled)} label={title} filter={settled} plantId={plantId} />
    </Section>
  );
}

/** The instants between which a day lies on the reader's own clock. */
function periodOf(day: string) {
  const since = new Date(`${day}T00:00`);
  if (Number.isNaN(since.getTime())) return {};
  const until = new Date(since);
  until.setDate(since.getDate() + 1);
  return { since: since.toISOString(), until: until.toISOString() };
}

function Entries({ label, filter, plantId }: { label: string; filter: Filter; plantId?: string }) {
  const { window, pager } = usePaging(25);
  const query = { ...window, search: filter.search, ...periodOf(filter.day) };
  const entries = useLive(["audit", plantId, query], () =>
    answer(
      plantId
        ? api.GET("/api/v1/plants/{plant_id}/history", { params: { path: { plant_id: plantId }, query } })
        : api.GET("/api/v1/audit", { params: { query } }),
    ),
  );
  const columns: Column<Entry>[] = [
    { title: "When", width: 160, cell: ({ created_at }) => when(created_at) },
    { title: "Who", width: "12%", cell: ({ actor }) => who(actor) },
    {
      title: "Action",
      width: "13%",
      cell: ({ action, target }) => <span title={target}>{action.replaceAll("_", " ")}</span>,
    },
    { title: "Plant", width: "14%", hidden: Boolean(plantId), cell: (entry) => <Plant entry={entry} /> },
    { title: "Changes", cell: (entry) => <Changes entry={entry} /> },
  ];
  return <PagedListing label={label} query={entries} pager={pager} columns={columns} none="No entry matches." />;
}

function Plant({ entry: { plant_id, plant_name, action } }: { entry: Entry }) {
  if (!plant_name || action === "delete_plant") return plant_name;
  return (
    <Anchor component={Link} to={`/plants/${plant_id}/history`} size="sm" style={{ overflowWrap: "anywhere" }}>
      {plant_name}
    </Anchor>
  );
}

function Changes({ entry: { details, details_left_out, changes } }: { entry: Entry }) {
  const [isOpen, setOpen] = useState(false);
  const isLong = (value: string | null) => (value?.length ?? 0) > LETTERS_AT_FIRST;
  const hasMore = details.length > DETAILS_AT_FIRST || details.some((each) => isLong(each.old) || isLong(each.new));
  const cut = (value: string | null) => (!isOpen && isLong(value) ? `${value?.slice(0, LETTERS_AT_FIRST)}…` : value);
  return (
    <Stack gap={2} align="start" fz="sm" style={{ overflowWrap: "anywhere" }}>
      {/* An entry from before values were kept has only its summary. */}
      {details.length === 0 && changes.join("; ")}
      {details.slice(0, isOpen ? undefined : DETAILS_AT_FIRST).map((detail, position) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: an entry never changes.
        <Detail key={position} {...detail} old={cut(detail.old)} new={cut(detail.new)} />
      ))}
      {isOpen && details_left_out > 0 && <i>The log has no room for {counted(details_left_out, "more change")}.</i>}
      {hasMore && (
        <Anchor component="button" size="sm" onClick={() => setOpen(!isOpen)}>
          {isOpen ? "Show less" : details.length > DETAILS_AT_FIRST ? `Show all ${details.length}` : "Show in full"}
        </Anchor>
      )}
    </Stack>
  );
}

/** The server's search knows an entry by this very wording. */
function Detail({ verb, thing, field, old, new: now }: Schemas["AuditDetail"]) {
  const hasValues = Boolean(old || now);
  return (
    <div>
      {verb} {thing}
      {field && `: ${field}`}
      {hasValues && ": "}
      <Text span inherit c="dimmed">
        {field ? hasValues && `${old ?? "none"} → ` : (old ?? now)}
      </Text>
      {field && hasValues && <b>{now ?? "none"}</b>}
    </div>
  );
}
