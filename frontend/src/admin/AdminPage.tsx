import { Alert, Stack, Tabs } from "@mantine/core";
import { Lock, TriangleAlert } from "lucide-react";
import { useNavigate, useParams } from "react-router";
import { useRole } from "../access/roles";
import { Empty } from "../components/Empty";
import { PageHeader } from "../components/PageHeader";
import { AuditLog } from "./AuditLog";
import { useOverview } from "./data";
import { Jobs } from "./Jobs";
import { Keys } from "./Keys";
import { Overview } from "./Overview";
import { Users } from "./Users";
import { Webhooks } from "./Webhooks";

const OVERVIEW = { key: "overview", title: "Overview", Content: Overview };
const TABS = [
  OVERVIEW,
  { key: "jobs", title: "Jobs", Content: Jobs },
  { key: "users", title: "Users", Content: Users },
  { key: "keys", title: "Keys", Content: Keys },
  { key: "webhooks", title: "Webhooks", Content: Webhooks },
  { key: "audit", title: "Audit log", Content: AuditLog },
];

export function AdminPage() {
  const navigate = useNavigate();
  const { tab } = useParams();
  const open = TABS.find(({ key }) => key === tab) ?? OVERVIEW;
  if (useRole() !== "administrator") {
    return (
      <Empty icon={Lock} title="This page is for administrators">
        Ask one of them if you need a user, a key or a webhook.
      </Empty>
    );
  }
  return (
    <Stack gap="sm">
      <PageHeader title="Administration" />
      <Warnings />
      <Tabs value={open.key} onChange={(key) => navigate(`/admin/${key}`)} keepMounted={false}>
        <Tabs.List mb="md">
          {TABS.map(({ key, title }) => (
            <Tabs.Tab key={key} value={key} fw={600}>
              {title}
            </Tabs.Tab>
          ))}
        </Tabs.List>
        {TABS.map(({ key, Content }) => (
          <Tabs.Panel key={key} value={key}>
            <Content />
          </Tabs.Panel>
        ))}
      </Tabs>
    </Stack>
  );
}

function Warnings() {
  const { data, error } = useOverview();
  const warnings = error
    ? [{ when: true, title: "This page is not up to date", text: error.message }]
    : [
        {
          when: data?.workers.length === 0,
          title: "No worker is listening",
          text: "Jobs are accepted, but wait until one is. Start one with “batchwright run worker”. A worker that has just been installed first compiles the search, which takes a few minutes.",
        },
        {
          when: data?.broker === false,
          title: "The broker is not answering",
          text: "Jobs are accepted and none is lost, but none starts until Redis is back.",
        },
        {
          when: data?.sweep === false,
          title: "The sweep is not running",
          text: "Lost jobs are not started again, and webhooks are not sent. Start it with “batchwright run sweep”.",
        },
      ];
  return warnings
    .filter(({ when }) => when)
    .map(({ title, text }) => (
      <Alert key={title} color="red" title={title} icon={<TriangleAlert size={18} />}>
        {text}
      </Alert>
    ));
}
