import { Button, SimpleGrid, Stack } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { ClipboardList, History, Upload } from "lucide-react";
import { Link, useNavigate, useParams, useSearchParams } from "react-router";
import { ForPlanners } from "../access/roles";
import { refusedWith } from "../api/client";
import { plantQuery } from "../api/queries";
import type { PlantTables, StoredPlan } from "../api/types";
import { DetailTabs } from "../components/DetailTabs";
import { Failure } from "../components/Failure";
import { Loaded } from "../components/Loaded";
import { PageHeader } from "../components/PageHeader";
import { planAddress } from "../plants/useImport";
import { CalendarAdvice } from "./CalendarAdvice";
import { ChangeoverMatrix } from "./ChangeoverMatrix";
import { PlantSaveBar } from "./PlantSaveBar";
import { RECIPE_TABLES, RecipesEditor } from "./RecipesEditor";
import { SettingsEditor } from "./SettingsEditor";
import { TableEditor } from "./TableEditor";
import type { TableName } from "./tables";
import { useNaming } from "./useNaming";
import { tablesQuery, usePlantDraft } from "./usePlantDraft";

/** All that a plant's plans share. */
export function PlantPage() {
  const { plantId = "" } = useParams();
  const plans = useQuery(plantQuery(plantId)).data?.plans ?? [];
  return (
    <Loaded query={useQuery(tablesQuery(plantId))} what="The plant" height={400}>
      {(stored) => <PlantEditor key={plantId} plantId={plantId} stored={stored} plans={plans} />}
    </Loaded>
  );
}

function PlantEditor({ plantId, stored, plans }: { plantId: string; stored: PlantTables; plans: StoredPlan[] }) {
  const planId = useSearchParams()[0].get("plan");
  const navigate = useNavigate();
  const leave = () => void navigate(planId ? planAddress(plantId, planId) : `/plants/${plantId}`);
  const draft = usePlantDraft(plantId, stored);
  const naming = useNaming(draft, plans);
  const editor = { draft, naming };
  const errorsIn = (...tables: TableName[]) =>
    draft.errors.filter(({ sheet }) => tables.some((table) => table === sheet)).length;
  const isRefused = refusedWith(draft.check.error, 422);
  const equipment = (
    <SimpleGrid cols={{ base: 1, sm: 2 }} maw={800}>
      <TableEditor {...editor} table="Units" hint="Equipment that runs tasks." />
      <TableEditor {...editor} table="Tanks" hint="Storage for one output at a time, between tasks." />
    </SimpleGrid>
  );
  const changeovers = (
    <Stack gap="sm">
      <ChangeoverMatrix draft={draft} />
      <TableEditor {...editor} table="Changeovers" title="Rules" hint="Of the rules that match, the last one counts." />
    </Stack>
  );
  const calendars = (
    <Stack gap="sm">
      <CalendarAdvice draft={draft} />
      <TableEditor {...editor} table="Shifts" hint="A unit with no shifts works around the clock." />
      <TableEditor {...editor} table="Holidays" hint="Whole days on which a unit is down." />
      <TableEditor
        {...editor}
        table="Downtime"
        hint="Maintenance and breakdowns. The unit must be empty meanwhile. A day alone means 00:00."
      />
    </Stack>
  );
  return (
    <Stack>
      <PageHeader
        title={stored.settings.name}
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
          onClick={() => (draft.isChanged ? draft.save.mutate(undefined, { onSuccess: leave }) : leave())}
        >
          {draft.isChanged ? "Save and go to the plan" : "Go to the plan"}
        </Button>
      </PageHeader>
      {draft.check.error && !isRefused && (
        <Failure title="The tables could not be checked" error={draft.check.error} onRetry={draft.check.refetch} />
      )}
      <DetailTabs
        details={[
          { key: "units", title: "Units and tanks", content: equipment, errors: errorsIn("Units", "Tanks") },
          {
            key: "recipes",
            title: "Recipes",
            content: <RecipesEditor {...editor} />,
            errors: errorsIn(...RECIPE_TABLES),
          },
          { key: "changeovers", title: "Changeovers", content: changeovers, errors: errorsIn("Changeovers") },
          {
            key: "calendars",
            title: "Calendars",
            content: calendars,
            errors: errorsIn("Shifts", "Holidays", "Downtime"),
          },
          { key: "settings", title: "Settings", content: <SettingsEditor draft={draft} />, errors: Number(isRefused) },
        ]}
      />
      {draft.isChanged && <PlantSaveBar draft={draft} />}
      {naming.dialog}
    </Stack>
  );
}
