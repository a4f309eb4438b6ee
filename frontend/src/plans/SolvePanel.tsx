import { Button, List, NumberInput, Select, Spoiler, Stack, Text } from "@mantine/core";
import { useSessionStorage } from "@mantine/hooks";
import { useMutation } from "@tanstack/react-query";
import { Play } from "lucide-react";
import { useNavigate } from "react-router";
import { useMayPlan } from "../access/roles";
import { answer, api } from "../api/client";
import { Failure } from "../components/Failure";
import { Section } from "../components/Section";
import { counted, sentence } from "../format/text";
import type { Draft } from "./useDraft";

export function SolvePanel({ planId, draft }: { planId: string; draft: Draft }) {
  const navigate = useNavigate();
  const [settings, setSettings] = useSessionStorage<{ method: string; seconds: number | string }>({
    key: `settings of ${planId}`,
    defaultValue: { method: "auto", seconds: 30 },
    getInitialValueInEffect: false,
  });
  const methods = draft.methods.data ?? [];
  const fitting = methods.filter(({ refusal }) => !refusal);
  const refused = methods.filter(({ refusal }) => refusal);
  const chosen = fitting.find(({ method }) => method === settings.method) ?? fitting[0];
  const time_limit = Number(settings.seconds);
  const submit = useMutation({
    mutationFn: (method: string) => answer(api.POST("/api/v1/jobs", { body: { plan_id: planId, method, time_limit } })),
    onSuccess: (job) => navigate(`/jobs/${job.id}`),
  });

  if (!useMayPlan()) return null;
  return (
    <Section title="Solve">
      <Stack gap="sm">
        <Select
          label="Method"
          allowDeselect={false}
          disabled={!chosen}
          placeholder={draft.methods.isSuccess ? "No method fits" : ""}
          data={fitting.map(({ method }) => method)}
          value={chosen?.method ?? null}
          description={chosen && sentence(chosen.summary)}
          inputWrapperOrder={["label", "input", "description"]}
          renderOption={({ option }) => (
            <div>
              <Text size="sm" fw={600}>
                {option.value}
              </Text>
              <Text size="xs" c="dimmed">
                {sentence(fitting.find(({ method }) => method === option.value)?.summary ?? "")}
              </Text>
            </div>
          )}
          maxDropdownHeight={420}
          onChange={(method) => method && setSettings({ ...settings, method })}
        />
        {refused.length > 0 && (
          <Spoiler
            maxHeight={0}
            showLabel={`${counted(refused.length, "method does", "methods do")} not fit: see why`}
            hideLabel="Hide the reasons"
            styles={{ control: { fontSize: "var(--mantine-font-size-xs)" } }}
          >
            <List size="xs" spacing={4} listStyleType="none" p={0} aria-label="Methods that do not fit">
              {refused.map(({ method, refusal }) => (
                <List.Item key={method}>
                  <b>{method}</b>
                  {refusal?.slice(method.length)}.
                </List.Item>
              ))}
            </List>
          </Spoiler>
        )}
        <NumberInput
          label="Time limit"
          suffix=" s"
          allowNegative={false}
          description="It stops sooner if it proves the optimum."
          inputWrapperOrder={["label", "input", "description", "error"]}
          value={settings.seconds}
          error={!(time_limit > 0) && "Give it some time."}
          onChange={(seconds) => setSettings({ ...settings, seconds })}
        />
        {draft.methods.error && !draft.refusal && (
          <Failure error={draft.methods.error} onRetry={() => draft.methods.refetch()} />
        )}
        {draft.refusal && (
          <Text size="sm" c="var(--mantine-color-error)">
            The plan has {counted(draft.refusal.errors.length, "error")} to mend first.
          </Text>
        )}
        {submit.error && <Failure title="The job was not started" error={submit.error} />}
        <Button
          size="md"
          leftSection={<Play size={16} />}
          disabled={!chosen || !(time_limit > 0)}
          loading={submit.isPending || draft.save.isPending}
          onClick={() => chosen && draft.save.mutate(false, { onSuccess: () => submit.mutate(chosen.method) })}
        >
          {draft.isChanged ? "Save and solve" : "Solve"}
        </Button>
      </Stack>
    </Section>
  );
}
