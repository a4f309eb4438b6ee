import { Alert, Button } from "@mantine/core";
import { refusedWith } from "../api/client";
import { Failure } from "../components/Failure";
import { counted } from "../format/text";
import { Questions } from "../grid/Questions";
import { UnsavedBar } from "../plans/SaveBar";
import type { PlantDraft } from "./usePlantDraft";

const CLASH = new Error(
  "Someone else saved this plant after you began to edit it. Your edits are still here, and can be combined with theirs.",
);

export function PlantSaveBar({ draft }: { draft: PlantDraft }) {
  const { save, combine, check, errors, answers } = draft;
  const clashes = refusedWith(save.error, 412);
  const error = combine.error ?? (clashes ? CLASH : save.error);
  const count = refusedWith(check.error, 422) ? check.error.errors.length : errors.length;
  const unplaced = errors.find(({ sheet }) => !sheet);
  const status = unplaced ? `${unplaced.place}: ${unplaced.detail}` : count > 0 && `${counted(count, "error")} to mend`;
  const notices = (
    <>
      <Questions
        questions={check.data?.questions ?? []}
        answers={answers}
        onAnswer={(topic, answer) => draft.change(() => ({ answers: { ...answers, [topic]: answer } }))}
      />
      {error && <Failure title="The plant was not saved" error={error} p="xs" />}
      {combine.isSuccess && !error && (
        <Alert p="xs" role="status">
          Their changes are now here beside yours. A row that you both changed is here twice. Look it over, then save.
        </Alert>
      )}
    </>
  );
  return (
    <UnsavedBar notices={notices} status={status}>
      <Button variant="default" onClick={draft.discard}>
        {clashes ? "Discard mine and show theirs" : "Discard"}
      </Button>
      <Button
        loading={save.isPending || combine.isPending}
        onClick={() => (clashes ? combine.mutate() : save.mutate(undefined, { onSuccess: combine.reset }))}
      >
        {clashes ? "Combine mine with theirs" : "Save"}
      </Button>
    </UnsavedBar>
  );
}
