import { Alert, List, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { TriangleAlert } from "lucide-react";
import { useState } from "react";
import { Refusal } from "../api/client";

const UNCONFIRMED = "urn:batchwright:unconfirmed";

/** A request that the server may want confirmed. `warning` then says why, and the next `run` confirms it. */
export function useConfirming<T>(send: (confirm: boolean) => Promise<T>, onSuccess: (answer: T) => void) {
  const [doubt, setDoubt] = useState<Refusal | null>(null);
  const isDoubt = (error: Error | null): error is Refusal => error instanceof Refusal && error.type === UNCONFIRMED;
  const sending = useMutation({
    mutationFn: () => send(doubt !== null),
    onSuccess,
    onError: (error) => isDoubt(error) && setDoubt(error),
  });
  const warning = doubt && (
    <Alert color="orange" icon={<TriangleAlert size={18} />}>
      {/* The rest of the message tells a program how to confirm. */}
      <Text size="sm" fw={600}>
        {doubt.message.split(/(?<=\.) /)[0]}
      </Text>
      <List size="sm" listStyleType="none" p={0}>
        {doubt.errors.map(({ detail }) => (
          <List.Item key={detail}>{detail}</List.Item>
        ))}
      </List>
    </Alert>
  );
  return {
    warning,
    /** Call it when the request is changed, as the doubt was about the earlier one. */
    forget: () => setDoubt(null),
    action: {
      run: () => sending.mutate(),
      isPending: sending.isPending,
      error: isDoubt(sending.error) ? null : sending.error,
    },
  };
}
