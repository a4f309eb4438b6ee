import { Button, NumberInput, Stack, Text } from "@mantine/core";
import { useSessionStorage } from "@mantine/hooks";
import { useMutation } from "@tanstack/react-query";
import { Play } from "lucide-react";
import { useNavigate } from "react-router";
import { useMayPlan } from "../access/roles";
import { answer, api } from "../api/client";
import type { MethodFit } from "../api/types";
import { Failure } from "../components/Failure";
import { Section } from "../components/Section";
import { counted } from "../format/text";
import { type Advanced, AdvancedSettings, chosenMethod, requestOf } from "../jobs/AdvancedSettings";
import type { PlanDraft } from "./usePlanDraft";

export function SolvePanel({ planId, draft }: { planId: string; draft: PlanDraft }) {
  const navigate = useNavigate();
  const [settings, setSettings] = useSessionStorage<Advanced & { seconds: number | string }>({
    key: `settings of ${planId}`,
    defaultValue: { method: "auto", seconds: 30 },
    getInitialValueInEffect: false,
  });
  const methods = draft.methods.data ?? [];
  const chosen = chosenMethod(methods, settings);
  const time_limit = Number(settings.seconds);
  const submit = useMutation({
    mutationFn: (method: MethodFit) =>
      answer(api.POST("/api/v1/jobs", { body: { plan_id: planId, time_limit, ...requestOf(method, settings) } })),
    onSuccess: (job) => navigate(`/jobs/${job.id}`),
  });

  if (!useMayPlan()) return null;
  return (
    <Section title="Solve">
      <Stack gap="sm">
        <NumberInput
          label="Time limit"
          suffix=" s"
          allowNegative={false}
          description="It stops sooner if no better schedule can exist."
          inputWrapperOrder={["label", "input", "description", "error"]}
          value={settings.seconds}
          error={!(time_limit > 0) && "Give it some time."}
          onChange={(seconds) => setSettings({ ...settings, seconds })}
        />
        <AdvancedSettings
          methods={methods}
          settings={settings}
          onChange={(advanced) => setSettings({ ...settings, ...advanced })}
        />
        {draft.methods.error && <Failure error={draft.methods.error} onRetry={() => draft.methods.refetch()} />}
        {draft.check.errors.length > 0 && (
          <Text size="sm" c="var(--mantine-color-error)">
            The plan has {counted(draft.check.errors.length, "error")} to mend first.
          </Text>
        )}
        {submit.error && <Failure title="The job was not started" error={submit.error} />}
        <Button
          size="md"
          leftSection={<Play size={16} />}
          disabled={!chosen || !(time_limit > 0)}
          loading={submit.isPending || draft.save.isPending}
          onClick={() => chosen && draft.save.mutate(undefined, { onSuccess: () => submit.mutate(chosen) })}
        >
          {draft.isChanged ? "Save and solve" : "Solve"}
        </Button>
      </Stack>
    </Section>
  );
}
