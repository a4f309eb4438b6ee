import { Code, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { answer, api } from "../api/client";
import { setupQuery } from "../api/queries";
import { AccessCard, AccessForm } from "./AccessForm";

export function SignInPage() {
  const { data: setup } = useQuery(setupQuery);
  if (setup?.administrator_exists === false) {
    return (
      <AccessCard title="One step to go">
        <Text size="sm">
          There is no account yet. Open the one-time link that <Code>batchwright serve</Code> printed in its terminal to
          create the administrator.
        </Text>
      </AccessCard>
    );
  }
  return (
    <AccessCard title="Sign in">
      <AccessForm action="Sign in" signIn={(body) => answer(api.POST("/api/v1/session", { body }))} />
    </AccessCard>
  );
}
