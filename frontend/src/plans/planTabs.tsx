import { Text } from "@mantine/core";
import type { Problem } from "../api/types";
import type { Detail } from "../components/DetailTabs";
import { ChangeoversEditor } from "./mix/ChangeoversEditor";
import { ProcessesEditor } from "./mix/ProcessesEditor";
import { SIZE_KEYS, SizesEditor } from "./mix/SizesEditor";
import { MaterialsEditor, ShipmentsEditor } from "./mix/stockEditors";
import { RecipeGraph } from "./RecipeGraph";
import { RulesEditor } from "./RulesEditor";
import type { Draft } from "./useDraft";

function tabOf(pointer: string): string | undefined {
  const [, list, , key = ""] = pointer.split("/");
  return list === "processes" && SIZE_KEYS.includes(key) ? "sizes" : list;
}

/** The full-width tabs of a plan's page. The key of an editor's tab is the key of the list that it edits. */
export function planTabs(draft: Draft, saved: Problem): Detail[] {
  const { problem, change, errorAt, refusal } = draft;
  const tabs: Detail[] = [];
  if (saved.kind !== "mix") {
    const content = (
      <>
        <Text size="sm" c="dimmed" mb="xs">
          One batch of each product. An arc bears the time of its task on the fastest unit.
        </Text>
        <RecipeGraph problem={saved} selection={null} onSelect={() => {}} />
      </>
    );
    tabs.push({ key: "graph", title: "Recipe graph", content });
  }
  if (problem.kind === "mix") {
    const editing = { problem, change, errorAt };
    tabs.push(
      { key: "materials", title: "Materials", content: <MaterialsEditor {...editing} /> },
      { key: "processes", title: "Processes", content: <ProcessesEditor {...editing} /> },
      { key: "sizes", title: "Batch sizes", content: <SizesEditor {...editing} /> },
      { key: "shipments", title: "Shipments", content: <ShipmentsEditor {...editing} /> },
      { key: "changeovers", title: "Changeovers", content: <ChangeoversEditor problem={problem} draft={draft} /> },
    );
  }
  tabs.push({
    key: "name",
    title: problem.kind === "mix" ? "Name" : "Name and rules",
    content: <RulesEditor draft={draft} />,
  });
  const errorsIn = (key: string) => refusal?.errors.filter(({ pointer }) => tabOf(pointer) === key).length;
  return tabs.map((tab) => ({ ...tab, errors: errorsIn(tab.key) }));
}
