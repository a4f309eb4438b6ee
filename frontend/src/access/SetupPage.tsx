import { Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { Navigate, useLocation } from "react-router";
import { answer, api, queries } from "../api/client";
import { identityQuery, setupQuery } from "../api/queries";
import { AccessCard, AccessForm } from "./AccessForm";

/** Where the one-time link leads. */
export function SetupPage() {
  const token = useLocation().hash.slice(1);
  const { data: setup } = useQuery(setupQuery);
  const { data: identity } = useQuery(identityQuery);
  if (!token || identity || setup?.administrator_exists) return <Navigate to="/" replace />;

  async function create(credentials: { name: string; password: string }) {
    const created = await answer(api.POST("/api/v1/setup", { body: { ...credentials, token } }));
    queries.removeQueries(setupQuery);
    return created;
  }

  return (
    <AccessCard title="Create the administrator">
      <Text size="sm" c="dimmed">
        This is the first account. The link that brought you here works once.
      </Text>
      <AccessForm action="Create the administrator" newPassword signIn={create} />
    </AccessCard>
  );
}
