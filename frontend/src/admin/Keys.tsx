import { Badge, Button, Code, NumberInput, Text, TextInput } from "@mantine/core";
import { useSetState } from "@mantine/hooks";
import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { answer, api } from "../api/client";
import type { Column } from "../components/DataTable";
import { FormDialog } from "../components/FormDialog";
import { usePaging } from "../components/paging";
import { Section } from "../components/Section";
import { when } from "../format/text";
import { changed, type Schemas, useLive } from "./data";
import { Action, Actions, PagedListing, RoleSelect, Secret } from "./parts";

type Key = Schemas["Key"];

function standingOf({ revoked_at, expires_at }: Key) {
  if (revoked_at) return "Revoked";
  return expires_at && Date.parse(expires_at) < Date.now() ? "Expired" : "Valid";
}

/** A key with no prefix is from before uses were noted. */
function lastUseOf({ last_used_at, prefix }: Key) {
  if (last_used_at) return when(last_used_at);
  return prefix ? "Never" : "Not since the upgrade";
}

export function Keys() {
  const { window: query, pager } = usePaging(25);
  const keys = useLive(["keys", query], () => answer(api.GET("/api/v1/keys", { params: { query } })));
  const [dialog, open] = useState<ReactNode>(null);
  const [made, setMade] = useState<Schemas["NewKey"] | null>(null);
  const close = () => open(null);
  const askToRevoke = (key: Key) =>
    open(
      <FormDialog
        title={`Revoke ${key.label}?`}
        action="Revoke"
        danger
        submit={() => changed(api.DELETE("/api/v1/keys/{key_id}", { params: { path: { key_id: key.id } } }))}
        onClose={close}
      >
        <Text size="sm">
          {key.prefix && `It begins with ${key.prefix}. `}Last use: {lastUseOf(key)}.
        </Text>
        <Text size="sm">Any program that uses this key is refused from now on. This cannot be undone.</Text>
      </FormDialog>,
    );
  const columns: Column<Key>[] = [
    { title: "Name", cell: ({ label }) => label },
    { title: "Begins with", cell: ({ prefix }) => (prefix ? <Code>{prefix}</Code> : "Shown once it is used") },
    { title: "Role", cell: ({ role }) => role },
    {
      title: "State",
      cell: (key) => <Badge color={standingOf(key) === "Valid" ? "teal" : "gray"}>{standingOf(key)}</Badge>,
    },
    { title: "Added", cell: ({ created_at }) => when(created_at) },
    { title: "Last used", cell: lastUseOf },
    { title: "Expires", cell: ({ expires_at }) => (expires_at ? when(expires_at) : "Never") },
    {
      title: "",
      cell: (key) =>
        standingOf(key) === "Valid" && (
          <Actions>
            <Action of={key.label} onClick={() => askToRevoke(key)}>
              Revoke
            </Action>
          </Actions>
        ),
    },
  ];
  return (
    <Section
      title="Keys"
      hint="For programs, such as an MES or Prometheus"
      actions={
        <Button leftSection={<Plus size={16} />} onClick={() => open(<KeyDialog onMade={setMade} onClose={close} />)}>
          Add a key
        </Button>
      }
    >
      {made && <Secret title={`The key for ${made.label}`} secret={made.key} onClose={() => setMade(null)} />}
      <PagedListing label="Keys" query={keys} pager={pager} columns={columns} none="There is no key yet." />
      {dialog}
    </Section>
  );
}

function KeyDialog({ onMade, onClose }: { onMade: (key: Schemas["NewKey"]) => void; onClose: () => void }) {
  const [body, change] = useSetState<Schemas["KeyRequest"]>({ name: "", role: "planner" });
  const submit = () => changed(api.POST("/api/v1/keys", { body })).then(onMade);
  return (
    <FormDialog title="Add a key" action="Save" submit={submit} onClose={onClose}>
      <TextInput
        label="Name"
        placeholder="Who or what will use it"
        required
        data-autofocus
        value={body.name}
        onChange={(event) => change({ name: event.target.value })}
      />
      <RoleSelect value={body.role} onChange={(role) => change({ role })} />
      <NumberInput
        label="Days until it expires"
        placeholder="Never"
        min={1}
        allowDecimal={false}
        onChange={(days) => change({ expires_in_days: days === "" ? null : Number(days) })}
      />
    </FormDialog>
  );
}
