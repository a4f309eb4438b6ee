import { Anchor, Badge, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { Link } from "react-router";
import { answer, api } from "../api/client";
import type { Column } from "../components/DataTable";
import { Failure } from "../components/Failure";
import { usePaging } from "../components/paging";
import { Section } from "../components/Section";
import { when } from "../format/text";
import { changed, type Schemas, useLive } from "./data";
import { Action, Actions, PagedListing } from "./parts";

type Delivery = Schemas["Delivery"];

export const TOPICS: Record<Schemas["Webhook"]["topics"][number], string> = {
  "job.ended": "a job ends",
  "schedule.published": "a schedule is published",
};
const STATES = {
  pending: <Badge color="orange">Pending</Badge>,
  delivered: <Badge color="teal">Delivered</Badge>,
  failed: <Badge color="red">Given up</Badge>,
};

/** A message's type, as a link to the job that it tells of. */
function Subject({ delivery: { topic, payload } }: { delivery: Delivery }) {
  if (topic === "webhook.test") return topic;
  const { id, job_id = id } = payload.data as { id: string; job_id?: string };
  return (
    <Anchor component={Link} to={`/jobs/${job_id}`} size="sm">
      {topic}
    </Anchor>
  );
}

function nextTry({ enabled, paused_until }: Schemas["Webhook"], due_at: string | null) {
  if (!due_at) return "–";
  if (!enabled) return "Once it is on";
  return when(paused_until && Date.parse(paused_until) > Date.parse(due_at) ? paused_until : due_at);
}

export function Deliveries({ webhook }: { webhook: Schemas["Webhook"] }) {
  const { window: query, pager } = usePaging(15);
  const path = { webhook_id: webhook.id };
  const deliveries = useLive(["deliveries", path, query], () =>
    answer(api.GET("/api/v1/webhooks/{webhook_id}/deliveries", { params: { path, query } })),
  );
  const again = useMutation({
    mutationFn: (delivery_id: string) =>
      changed(
        api.POST("/api/v1/webhooks/{webhook_id}/deliveries/{delivery_id}/retry", {
          params: { path: { ...path, delivery_id } },
        }),
      ),
  });
  const columns: Column<Delivery>[] = [
    { title: "Made", width: 170, cell: ({ created_at }) => when(created_at) },
    { title: "Type", width: 170, cell: (delivery) => <Subject delivery={delivery} /> },
    { title: "State", width: 110, cell: ({ state }) => STATES[state] },
    {
      title: "Tries",
      cell: ({ attempts }) =>
        attempts.map(({ at, status, error, by_hand }) => (
          <Text key={at} size="sm" c={error ? "dimmed" : undefined}>
            {when(at)}
            {by_hand && ", by hand"}: {error ?? `The receiver answered ${status}.`}
          </Text>
        )),
    },
    { title: "Next try", width: 170, cell: ({ due_at }) => nextTry(webhook, due_at) },
    {
      title: "",
      cell: ({ id, topic, state }) => (
        <Actions>
          <Action of={topic} onClick={() => again.mutate(id)}>
            {state === "pending" ? "Send now" : "Send again"}
          </Action>
        </Actions>
      ),
    },
  ];
  return (
    <Section title="Deliveries" hint={`To ${webhook.url}`}>
      {again.error && <Failure error={again.error} />}
      <PagedListing
        label="Deliveries"
        query={deliveries}
        pager={pager}
        columns={columns}
        none="Nothing has been sent yet."
      />
    </Section>
  );
}
