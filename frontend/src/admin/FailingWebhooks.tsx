import { Alert, Anchor } from "@mantine/core";
import { TriangleAlert } from "lucide-react";
import { Link } from "react-router";
import { counted } from "../format/text";
import type { Schemas } from "./data";

export function FailingWebhooks({ webhooks }: { webhooks: Schemas["FailingWebhook"][] }) {
  return webhooks.map(({ id, url, gone_at, retrying, given_up, error }) => (
    <Alert key={id} color="red" title={`Messages to ${url} are not arriving`} icon={<TriangleAlert size={18} />}>
      {[
        gone_at ? "The receiver answered 410 Gone, so the webhook was switched off." : error?.replace(/\.?$/, "."),
        retrying > 0 && `${counted(retrying, "message")} will be tried again.`,
        given_up > 0 && `${counted(given_up, "message was", "messages were")} given up.`,
      ]
        .filter(Boolean)
        .join(" ")}{" "}
      <Anchor component={Link} to={`/admin/webhooks?webhook=${id}`} inherit underline="always">
        See the deliveries
      </Anchor>
    </Alert>
  ));
}
