import { Text } from "@mantine/core";
import type { Problem } from "../api/types";
import type { Detail } from "../components/DetailTabs";
import { ProcessesEditor } from "./mix/ProcessesEditor";
import { MaterialsEditor, ShipmentsEditor } from "./mix/stockEditors";
import { RecipeGraph } from "./RecipeGraph";
import type { Draft } from "./useDraft";

/** The full-width tabs of a plan's page. The key of an editor's tab is the key of the list that it edits. */
export function planTabs({ problem, change, errorAt, refusal }: Draft, saved: Problem): Detail[] {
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
      { key: "shipments", title: "Shipments", content: <ShipmentsEditor {...editing} /> },
    );
  }
  const errorsIn = (key: string) => refusal?.errors.filter(({ pointer }) => pointer.split("/")[1] === key).length;
  return tabs.map((tab) => ({ ...tab, errors: errorsIn(tab.key) }));
}
