import { Button, Group, Paper, Stack, Text } from "@mantine/core";
import { refusedWith } from "../api/client";
import { Failure } from "../components/Failure";
import type { Draft } from "./useDraft";

const CLASH = new Error("Someone else saved this plan after you began to edit it. Your edits are still here.");

/** Stays in view at the foot of the page, wherever the field being edited is. */
export function SaveBar({ draft: { save, discard, refusal } }: { draft: Draft }) {
  const clashes = refusedWith(save.error, 412);
  const error = clashes ? CLASH : save.error;
  const [first, ...others] = (!error && refusal?.errors) || [];
  return (
    <Paper pos="sticky" bottom={0} p="xs" shadow="lg" style={{ zIndex: 5 }}>
      <Stack gap="xs">
        {error && <Failure title="The plan was not saved" error={error} p="xs" />}
        <Group gap="xs">
          <Text size="sm" fw={600} pl={6}>
            Unsaved changes
          </Text>
          <Text role="status" size="sm" c="var(--mantine-color-error)" flex={1} truncate>
            {first && [first.place, first.detail].filter(Boolean).join(": ")}
            {others.length > 0 && ` (and ${others.length} more)`}
          </Text>
          <Button variant="default" onClick={discard}>
            {clashes ? "Discard mine and show theirs" : "Discard"}
          </Button>
          <Button loading={save.isPending} onClick={() => save.mutate(clashes)}>
            {clashes ? "Save mine over theirs" : "Save"}
          </Button>
        </Group>
      </Stack>
    </Paper>
  );
}
