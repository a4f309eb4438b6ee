import { PasswordInput, Text } from "@mantine/core";
import { useSetState } from "@mantine/hooks";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { answer, api } from "../api/client";
import { Dialog } from "../components/Dialog";

export function PasswordDialog({ onClose }: { onClose: () => void }) {
  const [body, change] = useSetState({ password: "", new_password: "" });
  const [repeated, setRepeated] = useState("");
  const [mismatch, setMismatch] = useState(false);
  const sending = useMutation({ mutationFn: () => answer(api.PUT("/api/v1/session/password", { body })) });
  const run = () => {
    setMismatch(repeated !== body.new_password);
    if (repeated === body.new_password) sending.mutate();
  };
  if (sending.isSuccess) {
    return (
      <Dialog title="Your password is changed" onClose={onClose}>
        <Text size="sm">You stay signed in here, and are signed out everywhere else.</Text>
      </Dialog>
    );
  }
  return (
    <Dialog title="Change your password" action={{ ...sending, label: "Change it", run }} onClose={onClose}>
      <PasswordInput
        label="Present password"
        autoComplete="current-password"
        required
        data-autofocus
        value={body.password}
        onChange={(event) => change({ password: event.target.value })}
      />
      <PasswordInput
        label="New password"
        description="At least 8 characters. You are signed out everywhere else."
        autoComplete="new-password"
        required
        minLength={8}
        value={body.new_password}
        onChange={(event) => change({ new_password: event.target.value })}
      />
      <PasswordInput
        label="New password again"
        autoComplete="new-password"
        required
        value={repeated}
        error={mismatch && "The two passwords differ."}
        onChange={(event) => setRepeated(event.target.value)}
      />
    </Dialog>
  );
}
