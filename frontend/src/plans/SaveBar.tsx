import { Button, Group, Paper, Stack, Text } from "@mantine/core";
import { useElementSize } from "@mantine/hooks";
import type { ReactNode } from "react";
import { refusedWith } from "../api/client";
import type { FieldError } from "../api/types";
import { Failure } from "../components/Failure";
import type { Draft } from "./useDraft";

const CLASH = new Error("Someone else saved this plan after you began to edit it. Your edits are still here.");

/** An order's error is spelt out at its cell. */
function described({ pointer, place, detail }: FieldError): string {
  const row = pointer.match(/^\/orders\/(\d+)/)?.[1];
  return row ? `Row ${Number(row) + 1} of the orders has an error` : [place, detail].filter(Boolean).join(": ");
}

export function SaveBar({ draft: { save, discard, refusal } }: { draft: Draft }) {
  const clashes = refusedWith(save.error, 412);
  const error = clashes ? CLASH : save.error;
  const [first, ...others] = (!error && refusal?.errors) || [];
  const more = others.length > 0 ? ` (and ${others.length} more)` : "";
  return (
    <UnsavedBar
      notices={error && <Failure title="The plan was not saved" error={error} p="xs" />}
      status={first && described(first) + more}
    >
      <Button variant="default" onClick={discard}>
        {clashes ? "Discard mine and show theirs" : "Discard"}
      </Button>
      <Button loading={save.isPending} onClick={() => save.mutate(clashes)}>
        {clashes ? "Save mine over theirs" : "Save"}
      </Button>
    </UnsavedBar>
  );
}

/** Stays at the foot of the window. Leaving a field may change the page's height, and must not move Save mid-click. */
export function UnsavedBar({ notices, status, children }: Record<"notices" | "status" | "children", ReactNode>) {
  const { ref, height } = useElementSize();
  return (
    <div style={{ height: height + 20 }}>
      <Paper
        ref={ref}
        pos="fixed"
        bottom={8}
        left={20}
        right={20}
        maw={1520}
        mx="auto"
        p="xs"
        shadow="lg"
        style={{ zIndex: 5 }}
      >
        <Stack gap="xs">
          {notices}
          <Group gap="xs">
            <Text size="sm" fw={600} pl={6}>
              Unsaved changes
            </Text>
            <Text role="status" size="sm" c="var(--mantine-color-error)" flex={1} truncate>
              {status}
            </Text>
            {children}
          </Group>
        </Stack>
      </Paper>
    </div>
  );
}
