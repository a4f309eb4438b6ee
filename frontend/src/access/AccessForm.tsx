import { Button, Center, Group, Paper, PasswordInput, Stack, Text, TextInput, Title } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { IDENTITY_KEY, queries } from "../api/client";
import type { Identity } from "../api/types";
import { Failure } from "../components/Failure";

export function AccessCard({ title, children }: { title: string; children: ReactNode }) {
  useDocumentTitle(`${title} · Batchwright`);
  return (
    <Center component="main" mih="90vh" p="md">
      <Stack w={400} maw="100%" gap="lg">
        <Stack align="center" gap={4}>
          <Group gap="sm">
            <img src="/logo.svg" alt="" width={40} height={40} />
            <Text fz={26} fw={650}>
              Batchwright
            </Text>
          </Group>
          <Text c="dimmed" size="sm">
            Production scheduling for batch plants
          </Text>
        </Stack>
        <Paper p="xl" shadow="xs">
          <Stack>
            <Title order={1}>{title}</Title>
            {children}
          </Stack>
        </Paper>
      </Stack>
    </Center>
  );
}

interface Props {
  action: string;
  newPassword?: boolean;
  signIn: (credentials: { name: string; password: string }) => Promise<Identity>;
}

export function AccessForm({ action, newPassword, signIn }: Props) {
  const [credentials, setCredentials] = useState({ name: "", password: "" });
  const [repeated, setRepeated] = useState("");
  const [mismatch, setMismatch] = useState(false);
  const submit = useMutation({
    mutationFn: () => signIn(credentials),
    onSuccess: async (identity) => {
      // A look at the sign-in that set out before this one would undo it.
      await queries.cancelQueries({ queryKey: IDENTITY_KEY });
      queries.setQueryData(IDENTITY_KEY, identity);
    },
  });
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        const differs = Boolean(newPassword) && repeated !== credentials.password;
        setMismatch(differs);
        if (!differs && !submit.isPending) submit.mutate();
      }}
    >
      <Stack>
        <TextInput
          label="Name"
          autoComplete="username"
          autoFocus
          required
          withAsterisk={false}
          value={credentials.name}
          onChange={({ target }) => setCredentials({ ...credentials, name: target.value })}
        />
        <PasswordInput
          label="Password"
          description={newPassword && "At least 8 characters"}
          autoComplete={newPassword ? "new-password" : "current-password"}
          minLength={newPassword ? 8 : undefined}
          required
          withAsterisk={false}
          value={credentials.password}
          onChange={({ target }) => setCredentials({ ...credentials, password: target.value })}
        />
        {newPassword && (
          <PasswordInput
            label="Password again"
            autoComplete="new-password"
            value={repeated}
            error={mismatch && "The two passwords differ."}
            onChange={({ target }) => setRepeated(target.value)}
          />
        )}
        {submit.error && <Failure error={submit.error} />}
        <Button type="submit" loading={submit.isPending}>
          {action}
        </Button>
      </Stack>
    </form>
  );
}
