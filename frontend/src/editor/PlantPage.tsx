import { Button, SimpleGrid, Stack } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { ClipboardList, History, Upload } from "lucide-react";
import { Link, useNavigate, useParams, useSearchParams } from "react-router";
import { ForPlanners, useMayPlan } from "../access/roles";
import { DetailTabs } from "../components/DetailTabs";
import { Loaded } from "../components/Loaded";
import { PageHeader } from "../components/PageHeader";
import { planAddress } from "../plants/useImport";
import { CALENDAR_SHEETS, CalendarsEditor, hasCalendarForAll } from "./CalendarsEditor";
import { ChangeoversEditor } from "./ChangeoversEditor";
import { sheetsQuery } from "./draft/requests";
import { useDraft } from "./draft/useDraft";
import { furtherTab } from "./FurtherSheets";
import { PlantSettings } from "./PlantSettings";
import { RECIPE_SHEETS, RecipesEditor } from "./RecipesEditor";
import { SaveBar } from "./SaveBar";
import { SheetEditor } from "./SheetEditor";
import { SETTINGS, type StoredSheets } from "./sheets";

/** All that a plant's plans share. */
export function PlantPage() {
  const { plantId = "" } = useParams();
  return (
    <Loaded query={useQuery(sheetsQuery({ plantId }))} what="The plant" height={400}>
      {(stored) => <PlantEditor key={plantId} plantId={plantId} stored={stored} />}
    </Loaded>
  );
}

function PlantEditor({ plantId, stored }: { plantId: string; stored: StoredSheets }) {
  const planId = useSearchParams()[0].get("plan");
  const navigate = useNavigate();
  const leave = () => void navigate(planId ? planAddress(plantId, planId) : `/plants/${plantId}`);
  const name = stored.rows[SETTINGS]?.[0]?.name ?? "";
  const draft = useDraft({ plantId }, { title: `The plant ${name}`, address: `/plants/${plantId}/edit` }, stored);
  const saves = useMayPlan() && draft.isChanged;
  const equipment = (
    <SimpleGrid cols={{ base: 1, sm: 2 }} maw={900}>
      <SheetEditor
        draft={draft}
        sheet="Units"
        hint={`Equipment that runs tasks.${hasCalendarForAll(draft) ? " A new unit gets what Calendars has for all." : ""}`}
      />
      <SheetEditor draft={draft} sheet="Tanks" hint="Storage for one output at a time, between tasks." />
    </SimpleGrid>
  );
  const tabs = [
    { key: "units", title: "Units and tanks", content: equipment, sheets: ["Units", "Tanks"] },
    { key: "recipes", title: "Recipes", content: <RecipesEditor draft={draft} />, sheets: RECIPE_SHEETS },
    {
      key: "changeovers",
      title: "Changeovers",
      content: <ChangeoversEditor draft={draft} kind="products" />,
      sheets: ["Changeovers"],
    },
    {
      key: "calendars",
      title: "Calendars",
      content: <CalendarsEditor draft={draft} plantId={plantId} />,
      sheets: CALENDAR_SHEETS,
    },
    { key: "settings", title: "Settings", content: <PlantSettings draft={draft} />, sheets: [SETTINGS] },
  ];
  const placed = tabs.flatMap(({ sheets }) => sheets);
  return (
    <Stack>
      <PageHeader
        title={name}
        parent={{ to: "/plants", label: "Plants" }}
        facts="All its plans share these tables. Type in them, or paste rows from Excel."
      >
        <Button
          component={Link}
          to={`/plants/${plantId}/history`}
          variant="default"
          leftSection={<History size={15} />}
        >
          History
        </Button>
        <ForPlanners>
          <Button component={Link} to={`/import?plant=${plantId}`} variant="default" leftSection={<Upload size={15} />}>
            Import a file
          </Button>
        </ForPlanners>
        <Button
          leftSection={<ClipboardList size={15} />}
          loading={draft.save.isPending}
          onClick={() => (saves ? draft.save.mutate(undefined, { onSuccess: leave }) : leave())}
        >
          {saves ? "Save and go to the plan" : "Go to the plan"}
        </Button>
      </PageHeader>
      <DetailTabs
        details={[
          ...tabs.map((tab) => ({ ...tab, errors: draft.errorsIn(...tab.sheets).length })),
          furtherTab(draft, placed),
        ]}
      />
      <SaveBar draft={draft} />
    </Stack>
  );
}
