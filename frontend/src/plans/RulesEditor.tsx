import { Alert, Button, Checkbox, Fieldset, Group, NativeSelect, SimpleGrid, Stack, TextInput } from "@mantine/core";
import { useMayPlan } from "../access/roles";
import type { RecipeProblem } from "../api/types";
import { counted } from "../format/text";
import { timeUnit } from "./facts";
import type { Draft } from "./useDraft";

const choices = (labels: Record<string, string>) => Object.entries(labels).map(([value, label]) => ({ value, label }));
const OBJECTIVES = choices({
  makespan: "Finish everything soonest (makespan)",
  tardiness: "Be least late (tardiness)",
  cycle_time: "Repeat fastest, on a zero-wait line (cycle time)",
});
const POLICIES = choices({
  NIS: "Waits in its unit (NIS)",
  FIS: "Waits in its unit or in a tank (FIS)",
  UIS: "Goes to unlimited storage (UIS)",
  ZW: "Cannot wait (ZW)",
});

export function RulesEditor({ draft }: { draft: Draft }) {
  const { problem, change, errorAt } = draft;
  return (
    <Fieldset variant="unstyled" disabled={!useMayPlan()}>
      <Stack maw={1100}>
        <SimpleGrid cols={{ base: 1, sm: 3 }}>
          <TextInput
            label="Name of the plan"
            value={problem.name ?? ""}
            error={errorAt("/name")}
            onChange={({ target }) => change({ name: target.value })}
          />
          {problem.kind !== "mix" && (
            <>
              <NativeSelect
                label="Goal"
                data={OBJECTIVES}
                value={problem.objective}
                onChange={({ target }) => change({ objective: target.value })}
              />
              <NativeSelect
                label="Between tasks, material"
                description="A task's own Storage overrides this."
                inputWrapperOrder={["label", "input", "description"]}
                data={POLICIES}
                value={problem.storage}
                onChange={({ target }) => change({ storage: target.value })}
              />
            </>
          )}
        </SimpleGrid>
        {problem.kind !== "mix" && <Switches problem={problem} change={change} />}
      </Stack>
    </Fieldset>
  );
}

function Switches({ problem, change }: { problem: RecipeProblem; change: Draft["change"] }) {
  const { reschedule } = problem;
  const now = reschedule?.now ?? 0;
  return (
    <>
      <Checkbox
        label="Run each product as one campaign"
        description="On every unit, a product's batches stay together."
        checked={problem.campaigns === "single"}
        onChange={({ target }) => change({ campaigns: target.checked ? "single" : "mixed" })}
      />
      <Checkbox
        label="Let batches overtake each other"
        description="Otherwise all units take the batches in one order."
        checked={problem.overtaking ?? true}
        onChange={({ target }) => change({ overtaking: target.checked })}
      />
      <Checkbox
        label="Let full vessels swap their contents"
        description="Right for parts that a robot can exchange. Liquids cannot."
        checked={problem.swaps ?? false}
        onChange={({ target }) => change({ swaps: target.checked })}
      />
      {reschedule && (
        <Alert p="xs">
          <Group justify="space-between" gap="xs">
            This plan goes on from an earlier schedule. What began before{" "}
            {typeof now === "number" ? `${now} ${timeUnit(problem)}` : now.replace("T", " ")} stays, with{" "}
            {counted(reschedule.pinned?.length ?? 0, "pinned operation")}.
            <Button size="xs" variant="default" onClick={() => change({ reschedule: null })}>
              Plan afresh instead
            </Button>
          </Group>
        </Alert>
      )}
    </>
  );
}
