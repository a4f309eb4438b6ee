import { Alert, Text, TextInput } from "@mantine/core";
import { useState } from "react";
import { useNavigate } from "react-router";
import { answer, api } from "../api/client";
import type { Result } from "../api/types";
import { FormDialog } from "../components/FormDialog";
import type { DialogProps } from "./disruptionDialogs";
import { disruptionsIn } from "./useBench";

export function SaveDialog({
  jobId,
  bench,
  objective,
  operations,
  onClose,
}: DialogProps & Pick<Result, "objective" | "operations">) {
  const navigate = useNavigate();
  const [label, setLabel] = useState("Adjusted by hand");
  const causes = disruptionsIn(bench.work);

  async function submit() {
    const params = { path: { job_id: jobId } };
    const { now, pinned } = bench.work;
    const body = { label, fixed: { now, pinned }, result: { status: "feasible" as const, objective, operations } };
    const saved = await answer(api.POST("/api/v1/jobs/{job_id}/edits", { params, body }));
    if (!causes.length) bench.handIn();
    await navigate(`/jobs/${saved.id}`);
  }

  return (
    <FormDialog title="Save as a new result" action="Save the schedule" submit={submit} onClose={onClose}>
      <Text size="sm">
        The schedule that you began with stays as it is. You can then publish or export the new one.
      </Text>
      {causes.length > 0 && (
        <Alert color="orange" p="sm">
          It does not allow for {causes.join(" and ")}. Only rescheduling does.
        </Alert>
      )}
      <TextInput
        label="Label"
        required
        data-autofocus
        maxLength={200}
        value={label}
        onChange={({ target }) => setLabel(target.value)}
      />
    </FormDialog>
  );
}
