import { Alert, Anchor, Button, Group, Paper, Stack, Text } from "@mantine/core";
import { useClipboard, useElementSize } from "@mantine/hooks";
import { Redo2, Undo2 } from "lucide-react";
import { useMayPlan, useRole } from "../access/roles";
import { refusedWith } from "../api/client";
import { Failure } from "../components/Failure";
import { IconButton } from "../components/IconButton";
import { counted } from "../format/text";
import { Questions } from "../grid/Questions";
import type { Draft } from "./draft/useDraft";
import { Overtaken } from "./draft/useSaving";
import { MergeDialog } from "./MergeDialog";
import { merge } from "./merge/merge";

/** What a draft has to say, and the ways to end it. */
export function SaveBar({ draft }: { draft: Draft }) {
  const { ref, height } = useElementSize();
  const mayPlan = useMayPlan();
  const { check, merging, save, isChanged } = draft;
  const isShown =
    isChanged || (mayPlan && (draft.canUndo || draft.canRedo)) || draft.isGone || save.isError || draft.note !== "";
  return (
    <>
      {merging.isReviewing && <MergeDialog draft={draft} />}
      {/* Leaving a field may change the page's height, and must not move Save in the middle of a click. */}
      {isShown && (
        <div style={{ height: height + 20 }}>
          <Paper
            ref={ref}
            component="aside"
            aria-label="Your edits"
            pos="fixed"
            bottom={8}
            left={10}
            right={10}
            maw={1520}
            mx="auto"
            p="xs"
            shadow="lg"
            style={{ zIndex: 5 }}
          >
            <Notices draft={draft} />
            <Group gap="xs" justify="end">
              <Text size="sm" fw={600} pl={6}>
                {isChanged ? "Unsaved changes" : "Nothing to save"}
              </Text>
              <Text role="status" size="sm" c="var(--mantine-color-error)" flex="1 1 120px" miw={0} lineClamp={2}>
                {check.errors[0] && [check.errors[0].place, check.errors[0].message].filter(Boolean).join(": ")}
                {check.errors.length > 1 && ` (and ${check.errors.length - 1} more)`}
              </Text>
              <Group gap="xs" wrap="nowrap">
                {mayPlan && <IconButton label="Undo" icon={Undo2} disabled={!draft.canUndo} onClick={draft.undo} />}
                {mayPlan && <IconButton label="Redo" icon={Redo2} disabled={!draft.canRedo} onClick={draft.redo} />}
                <Button variant="default" disabled={!isChanged} onClick={draft.discard}>
                  Discard
                </Button>
                <Button
                  loading={save.isPending}
                  disabled={!isChanged || !mayPlan || draft.isGone}
                  onClick={() => save.mutate()}
                >
                  Save
                </Button>
              </Group>
            </Group>
          </Paper>
        </div>
      )}
    </>
  );
}

function Notices({ draft }: { draft: Draft }) {
  const { check, merging, save, noun } = draft;
  const mayPlan = useMayPlan();
  const role = useRole();
  const isStuck = draft.isChanged && !mayPlan;
  const isAtCells = refusedWith(save.error, 422) && check.errors.length + check.openQuestions.length > 0;
  const toDo = new Error(check.errors.length ? "Mend its errors first." : "Answer the question first.");
  const failure =
    save.error instanceof Overtaken || refusedWith(save.error, 403) || isStuck || draft.isGone
      ? null
      : isAtCells
        ? toDo
        : save.error;
  return (
    <Stack gap="xs" mah="45vh" style={{ overflowY: "auto" }} mb={4}>
      {draft.isGone && <Unsaveable draft={draft} title={`This ${noun} has been deleted`} />}
      {isStuck && (
        <Unsaveable draft={draft} title="You may no longer save">
          An administrator has changed your role to {role}. Your edits stay in this browser tab, and you can save them
          once you are a planner again.
        </Unsaveable>
      )}
      {draft.note && (
        <Alert
          p="xs"
          flex="none"
          role="status"
          withCloseButton
          closeButtonLabel="Hide the note"
          onClose={() => draft.tell("")}
        >
          {draft.note}
        </Alert>
      )}
      {mayPlan && <Questions questions={check.questions} answers={draft.edits.answers} onAnswer={draft.answer} />}
      {failure && <Failure title={`The ${noun} was not saved`} error={failure} p="xs" flex="none" />}
      {check.failure && !draft.isGone && !failure && (
        <Failure
          title="Your edits could not be checked"
          error={check.failure}
          onRetry={check.retry}
          p="xs"
          flex="none"
        />
      )}
      {merging.changes && (
        <Alert p="xs" flex="none" role="status" color={merging.clashes.length ? "orange" : undefined}>
          The {noun} was saved while you were editing.{" "}
          {merging.clashes.length
            ? `${counted(merging.clashes.length, "change clashes", "changes clash")} with yours.`
            : "Those changes are now here beside yours."}{" "}
          <Anchor component="button" inherit fw={600} onClick={() => merging.review(true)}>
            {merging.clashes.length ? "Choose what to keep" : "Show both"}
          </Anchor>
        </Alert>
      )}
    </Stack>
  );
}

/** Edits that cannot be saved can still be handed to someone who can. */
function Unsaveable({ draft, title, children }: { draft: Draft; title: string; children?: React.ReactNode }) {
  const clipboard = useClipboard();
  const listed = () => {
    const { changes } = merge(draft.layouts, draft.edits, draft.edits.base);
    return changes.mine.map(({ place, what }) => `${place}: ${what}`).join("\n");
  };
  return (
    <Alert p="xs" flex="none" color="orange" title={title}>
      {children}
      {draft.isChanged && (
        <details>
          <summary>Your changes</summary>
          <Text size="sm" style={{ whiteSpace: "pre-wrap" }}>
            {listed()}
          </Text>
          <Anchor component="button" size="sm" onClick={() => clipboard.copy(listed())}>
            {clipboard.copied ? "Copied" : "Copy them"}
          </Anchor>
        </details>
      )}
    </Alert>
  );
}
