import { Alert, Button, Group, SimpleGrid, Stack } from "@mantine/core";
import { ForPlanners } from "../access/roles";
import type { Problem, RecipeProblem } from "../api/types";
import type { Draft } from "../editor/draft/useDraft";
import { FurtherSettings, Setting } from "../editor/Setting";
import { counted } from "../format/text";
import { timeUnit } from "./facts";

const OBJECTIVES = {
  makespan: "Finish everything soonest (makespan)",
  tardiness: "Be least late (tardiness)",
  cycle_time: "Repeat fastest, on a zero-wait line (cycle time)",
};
const POLICIES = {
  NIS: "Waits in its unit (NIS)",
  FIS: "Waits in its unit or in a tank (FIS)",
  UIS: "Goes to unlimited storage (UIS)",
  ZW: "Cannot wait (ZW)",
};
/** These stand beside the orders, or the flow sheet. */
export const SETTINGS_ABOVE = ["start", "horizon"];
const PLACED = [...SETTINGS_ABOVE, "name", "objective", "storage", "campaigns", "overtaking", "swaps", "reschedule"];

export function RulesEditor({ draft, saved }: { draft: Draft; saved: Problem }) {
  return (
    <Stack maw={1100}>
      <SimpleGrid cols={{ base: 1, sm: 3 }}>
        <Setting draft={draft} name="name" label="Name of the plan" description={null} />
        {saved.kind !== "mix" && (
          <>
            <Setting draft={draft} name="objective" label="Goal" description={null} meanings={OBJECTIVES} />
            <Setting
              draft={draft}
              name="storage"
              label="Between tasks, material (unless its task says otherwise)"
              description={null}
              meanings={POLICIES}
            />
          </>
        )}
      </SimpleGrid>
      {saved.kind !== "mix" && <Switches draft={draft} saved={saved} />}
      <FurtherSettings draft={draft} placed={PLACED} />
    </Stack>
  );
}

function Switches({ draft, saved }: { draft: Draft; saved: RecipeProblem }) {
  const { reschedule } = saved;
  const now = reschedule?.now ?? 0;
  return (
    <>
      <Setting
        draft={draft}
        name="campaigns"
        label="Run each product as one campaign"
        description="On every unit, a product's batches stay together."
        ticks={["mixed", "single"]}
      />
      <Setting
        draft={draft}
        name="overtaking"
        label="Let batches overtake each other"
        description="Otherwise all units take the batches in one order."
      />
      <Setting
        draft={draft}
        name="swaps"
        label="Let full vessels swap their contents"
        description="Right for parts that a robot can exchange. Liquids cannot."
      />
      {reschedule && draft.setting("reschedule") && (
        <Alert p="xs">
          <Group justify="space-between" gap="xs">
            This plan goes on from an earlier schedule. What began before{" "}
            {typeof now === "number" ? `${now} ${timeUnit(saved)}` : now.replace("T", " ")} stays, with{" "}
            {counted(reschedule.pinned?.length ?? 0, "pinned operation")}.
            <ForPlanners>
              <Button size="xs" variant="default" onClick={() => draft.setSetting("reschedule", "")}>
                Plan afresh instead
              </Button>
            </ForPlanners>
          </Group>
        </Alert>
      )}
    </>
  );
}
