import { PasswordInput } from "@mantine/core";
import { useSetState } from "@mantine/hooks";
import { answer, api } from "../api/client";
import { FormDialog } from "../components/FormDialog";

export function PasswordDialog({ onClose }: { onClose: () => void }) {
  const [body, change] = useSetState({ password: "", new_password: "" });
  const submit = () => answer(api.PUT("/api/v1/session/password", { body }));
  return (
    <FormDialog title="Change your password" action="Change it" submit={submit} onClose={onClose}>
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
    </FormDialog>
  );
}
