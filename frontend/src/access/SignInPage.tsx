import { Alert, Code, Text } from "@mantine/core";
import { skipToken, useQuery } from "@tanstack/react-query";
import { answer, api, SIGN_OUT_REASON_KEY } from "../api/client";
import { setupQuery } from "../api/queries";
import { AccessCard, AccessForm } from "./AccessForm";

export function SignInPage() {
  const { data: setup } = useQuery(setupQuery);
  const { data: reason } = useQuery<string>({ queryKey: SIGN_OUT_REASON_KEY, queryFn: skipToken });
  if (setup?.administrator_exists === false) {
    return (
      <AccessCard title="One step to go">
        <Text size="sm">
          There is no account yet. Open the one-time link that <Code>batchwright serve</Code> printed in its terminal to
          create the administrator. Under Compose, <Code>docker compose logs api</Code> shows it.
        </Text>
      </AccessCard>
    );
  }
  return (
    <AccessCard title="Sign in">
      {reason && <Alert color="orange">{reason}</Alert>}
      <AccessForm action="Sign in" signIn={(body) => answer(api.POST("/api/v1/session", { body }))} />
    </AccessCard>
  );
}
