import { Alert, Stack, Tabs } from "@mantine/core";
import { Lock, TriangleAlert } from "lucide-react";
import { useNavigate, useParams } from "react-router";
import { useRole } from "../access/roles";
import { refusedWith } from "../api/client";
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
      <Staleness />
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

function Staleness() {
  const { error } = useOverview();
  // The notices above every page tell of a 503.
  if (!error || refusedWith(error, 503)) return null;
  return (
    <Alert color="red" title="This page is not up to date" icon={<TriangleAlert size={18} />}>
      {error.message}
    </Alert>
  );
}
