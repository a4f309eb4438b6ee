import { Stack, Text } from "@mantine/core";
import type { Problem, RecipeProblem } from "../api/types";
import type { Detail } from "../components/DetailTabs";
import { ChangeoversEditor } from "../editor/ChangeoversEditor";
import type { Draft } from "../editor/draft/useDraft";
import { furtherTab } from "../editor/FurtherSheets";
import { SheetEditor } from "../editor/SheetEditor";
import { SETTINGS } from "../editor/sheets";
import { RecipeGraph } from "./RecipeGraph";
import { RulesEditor, SETTINGS_ABOVE } from "./RulesEditor";

type Tab = Detail & { sheets: string[] };

/** The full-width tabs of a plan's page. */
export function planTabs(draft: Draft, saved: Problem): Detail[] {
  const tabs = saved.kind === "mix" ? mixTabs(draft) : [graphTab(saved)];
  const rules = {
    key: "name",
    title: saved.kind === "mix" ? "Name" : "Name and rules",
    content: <RulesEditor draft={draft} saved={saved} />,
    errors: draft.errorsIn(SETTINGS).filter(({ key }) => !SETTINGS_ABOVE.includes(key ?? "")).length,
  };
  return [
    ...tabs.map((tab) => ({ ...tab, errors: draft.errorsIn(...tab.sheets).length })),
    rules,
    furtherTab(draft, ["Orders", ...tabs.flatMap(({ sheets }) => sheets)]),
  ];
}

function graphTab(saved: RecipeProblem): Tab {
  const content = (
    <>
      <Text size="sm" c="dimmed" mb="xs">
        One batch of each product. An arc bears the time of its task on the fastest unit.
      </Text>
      <RecipeGraph problem={saved} selection={null} onSelect={() => {}} />
    </>
  );
  return { key: "graph", title: "Recipe graph", content, sheets: [] };
}

function mixTabs(draft: Draft): Tab[] {
  const noLimit = () => "no limit";
  const materials = (
    <SheetEditor
      draft={draft}
      sheet="Materials"
      hint="Anything that is bought, made or sold."
      usual={["name", "initial", "holding_cost", "capacity", "unlimited", "price"]}
      fallbacks={{ capacity: noLimit, max_final: noLimit }}
    />
  );
  const processes = (
    <Stack gap="sm">
      <SheetEditor
        draft={draft}
        sheet="Processes"
        hint="Each is one kind of batch, on one of the plant's units. To have the sizes of its batches chosen too, give it a Max size, from More columns."
        usual={["name", "unit", "duration", "cost", "revenue", "min_batches", "max_batches"]}
        fallbacks={{ max_batches: noLimit, max_size: () => "no sizes" }}
      />
      <SheetEditor
        draft={draft}
        sheet="Flows"
        hint="What one batch of a process takes and gives. With a Max size, the amounts are for a size of 1."
        usual={["process", "material", "consumes", "produces"]}
      />
    </Stack>
  );
  const shipments = <SheetEditor draft={draft} sheet="Shipments" hint="What must leave stock, and when." />;
  const changeovers = <ChangeoversEditor draft={draft} kind="processes" />;
  return [
    { key: "materials", title: "Materials", content: materials, sheets: ["Materials"] },
    { key: "processes", title: "Processes", content: processes, sheets: ["Processes", "Flows"] },
    { key: "shipments", title: "Shipments", content: shipments, sheets: ["Shipments"] },
    { key: "changeovers", title: "Changeovers", content: changeovers, sheets: ["Changeovers"] },
  ];
}
