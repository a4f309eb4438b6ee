import { Badge, Button, Checkbox, Stack, Switch, Text, TextInput } from "@mantine/core";
import { useSetState } from "@mantine/hooks";
import { useMutation } from "@tanstack/react-query";
import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useSearchParams } from "react-router";
import { answer, api } from "../api/client";
import type { Column } from "../components/DataTable";
import { Failure } from "../components/Failure";
import { FormDialog } from "../components/FormDialog";
import { usePaging } from "../components/paging";
import { Section } from "../components/Section";
import { when } from "../format/text";
import { Deliveries, TOPICS } from "./Deliveries";
import { changed, type Schemas, useLive } from "./data";
import { Action, Actions, PagedListing, Secret } from "./parts";

type Webhook = Schemas["Webhook"];
const ofWebhook = (webhook: Webhook) => ({ params: { path: { webhook_id: webhook.id } } });

export function Webhooks() {
  const { window: query, pager } = usePaging(10);
  const webhooks = useLive(["webhooks", query], () => answer(api.GET("/api/v1/webhooks", { params: { query } })));
  const [dialog, open] = useState<ReactNode>(null);
  const [made, setMade] = useState<Schemas["NewWebhook"] | null>(null);
  const [address, setAddress] = useSearchParams();
  const chosenId = address.get("webhook");
  const choose = (webhook: string) => setAddress({ webhook }, { replace: true, preventScrollReset: true });
  const test = useMutation({
    mutationFn: (webhook: Webhook) => changed(api.POST("/api/v1/webhooks/{webhook_id}/test", ofWebhook(webhook))),
    onSuccess: (_, { id }) => choose(id),
  });
  const listed = webhooks.data?.items ?? [];
  const chosen = listed.find(({ id }) => id === chosenId) ?? listed[0];
  const close = () => open(null);
  const edit = (webhook?: Webhook) => open(<WebhookDialog webhook={webhook} onMade={setMade} onClose={close} />);
  const askToDelete = (webhook: Webhook) =>
    open(
      <FormDialog
        title={`Delete ${webhook.url}?`}
        action="Delete"
        danger
        submit={() => changed(api.DELETE("/api/v1/webhooks/{webhook_id}", ofWebhook(webhook)))}
        onClose={close}
      >
        <Text size="sm">Its delivery log goes with it, and messages that are still pending are not sent.</Text>
      </FormDialog>,
    );
  const columns: Column<Webhook>[] = [
    { title: "Address", cell: ({ url }) => <span style={{ overflowWrap: "anywhere" }}>{url}</span> },
    { title: "Is told when", cell: ({ topics }) => topics.map((topic) => TOPICS[topic]).join(", ") },
    {
      title: "State",
      cell: (webhook) => <State webhook={webhook} />,
    },
    {
      title: "",
      cell: (webhook) => (
        <Actions>
          {webhook !== chosen && (
            <Action of={webhook.url} onClick={() => choose(webhook.id)}>
              Deliveries
            </Action>
          )}
          <Action of={webhook.url} onClick={() => test.mutate(webhook)}>
            Send a test
          </Action>
          <Action
            of={webhook.url}
            onClick={() => open(<RenewalDialog webhook={webhook} onMade={setMade} onClose={close} />)}
          >
            Renew the secret
          </Action>
          <Action of={webhook.url} onClick={() => edit(webhook)}>
            Edit
          </Action>
          <Action of={webhook.url} onClick={() => askToDelete(webhook)}>
            Delete
          </Action>
        </Actions>
      ),
    },
  ];
  return (
    <Stack>
      <Section
        title="Webhooks"
        hint="Signed messages to other systems"
        actions={
          <Button leftSection={<Plus size={16} />} onClick={() => edit()}>
            Add a webhook
          </Button>
        }
      >
        {test.error && <Failure error={test.error} mb="sm" />}
        {made && <Secret title={`The secret for ${made.url}`} secret={made.secret} onClose={() => setMade(null)} />}
        <PagedListing
          label="Webhooks"
          query={webhooks}
          pager={pager}
          columns={columns}
          none="There is no webhook yet."
        />
        {dialog}
      </Section>
      {chosen && <Deliveries key={chosen.id} webhook={chosen} />}
    </Stack>
  );
}

function State({ webhook: { enabled, gone_at, paused_until, previous_secret_until } }: { webhook: Webhook }) {
  const isAhead = (instant: string | null): instant is string => instant !== null && Date.parse(instant) > Date.now();
  const remarks = [
    gone_at && `The receiver answered 410 Gone on ${when(gone_at)}.`,
    isAhead(paused_until) && `The receiver asked for a pause until ${when(paused_until)}.`,
    isAhead(previous_secret_until) && `The old secret signs too until ${when(previous_secret_until)}.`,
  ];
  return (
    <>
      <Badge color={enabled ? "teal" : "gray"}>{enabled ? "On" : "Off"}</Badge>
      <Text size="xs" c="dimmed" maw={220}>
        {remarks.filter(Boolean).join(" ")}
      </Text>
    </>
  );
}

interface DialogProps {
  webhook?: Webhook;
  onMade: (webhook: Schemas["NewWebhook"]) => void;
  onClose: () => void;
}

function RenewalDialog({ webhook, onMade, onClose }: Required<DialogProps>) {
  const [overlaps, setOverlaps] = useState(true);
  const request = { ...ofWebhook(webhook), body: { overlap_hours: overlaps ? 24 : 0 } };
  const submit = () => changed(api.POST("/api/v1/webhooks/{webhook_id}/secret", request)).then(onMade);
  return (
    <FormDialog title={`Renew the secret of ${webhook.url}?`} action="Renew" submit={submit} onClose={onClose}>
      <Checkbox
        label="Sign with the old secret too, for 24 hours"
        description="This gives you time to enter the new one at the receiver. Clear it if the old one has leaked."
        checked={overlaps}
        onChange={(event) => setOverlaps(event.target.checked)}
      />
    </FormDialog>
  );
}

function WebhookDialog({ webhook, onMade, onClose }: DialogProps) {
  const [body, change] = useSetState({
    url: webhook?.url ?? "",
    topics: webhook?.topics ?? (Object.keys(TOPICS) as Webhook["topics"]),
    enabled: webhook?.enabled ?? true,
  });
  // Only what was changed here is sent, since someone else may have changed the rest while this was open.
  const edited = ({ url, topics, enabled }: Webhook) => ({
    url: body.url === url ? null : body.url,
    topics: body.topics === topics ? null : body.topics,
    enabled: body.enabled === enabled ? null : body.enabled,
  });
  const submit = () =>
    webhook
      ? changed(api.PATCH("/api/v1/webhooks/{webhook_id}", { ...ofWebhook(webhook), body: edited(webhook) }))
      : changed(api.POST("/api/v1/webhooks", { body })).then(onMade);
  return (
    <FormDialog title={webhook ? "Edit the webhook" : "Add a webhook"} action="Save" submit={submit} onClose={onClose}>
      <TextInput
        label="Address"
        placeholder="https://mes.example/hooks"
        required
        data-autofocus
        value={body.url}
        onChange={(event) => change({ url: event.target.value.trim() })}
      />
      <Checkbox.Group
        label="Tell it when"
        value={body.topics}
        onChange={(topics) => change({ topics: topics as Webhook["topics"] })}
      >
        {Object.entries(TOPICS).map(([topic, label]) => (
          <Checkbox key={topic} value={topic} label={label} mt={6} />
        ))}
      </Checkbox.Group>
      <Switch label="On" checked={body.enabled} onChange={(event) => change({ enabled: event.target.checked })} />
    </FormDialog>
  );
}
