import { Anchor, Button, Paper, Stack, Text, TextInput } from "@mantine/core";
import { useMutation, useQuery } from "@tanstack/react-query";
import { Factory, Plus, Trash2, Upload } from "lucide-react";
import { useState } from "react";
import { Link, useNavigate } from "react-router";
import { ForPlanners, useMayPlan } from "../access/roles";
import { answer, api, ifMatch, queries } from "../api/client";
import { plantsQuery } from "../api/queries";
import type { StoredPlant } from "../api/types";
import { type Column, DataTable, numbered } from "../components/DataTable";
import { Dialog } from "../components/Dialog";
import { Empty } from "../components/Empty";
import { IconButton } from "../components/IconButton";
import { Loaded } from "../components/Loaded";
import { PageHeader } from "../components/PageHeader";
import { usePaging } from "../components/paging";
import { when } from "../format/text";
import { createPlan, emptyMix, type Kind, KindChoice } from "../plans/NewPlan";
import { forgetWorkAt } from "../shell/unsaved";
import { FeaturedExample } from "./Examples";

export function PlantsPage() {
  const { window, pager } = usePaging(20);
  const plants = useQuery(plantsQuery(window));
  const mayPlan = useMayPlan();
  const [isAdding, setIsAdding] = useState(false);
  const [doomed, setDoomed] = useState<StoredPlant | null>(null);
  const columns: Column<StoredPlant>[] = [
    {
      title: "Plant",
      cell: ({ id, document }) => (
        <Anchor component={Link} to={`/plants/${id}`} size="sm" fw={500}>
          {document.name}
        </Anchor>
      ),
    },
    { title: "Added", width: 190, cell: ({ created_at }) => when(created_at) },
    {
      title: "",
      width: 50,
      hidden: !mayPlan,
      cell: (plant) => (
        <IconButton
          label={`Delete ${plant.document.name}`}
          icon={Trash2}
          variant="subtle"
          color="gray"
          onClick={() => setDoomed(plant)}
        />
      ),
    },
  ];
  return (
    <Stack>
      <PageHeader title="Plants" facts="A plant holds its units and recipes, and the plans to schedule on them.">
        <Button component={Link} to="/examples" variant="default">
          Browse the examples
        </Button>
        <ForPlanners>
          <Button variant="default" leftSection={<Plus size={16} />} onClick={() => setIsAdding(true)}>
            New plant
          </Button>
          <Button component={Link} to="/import" leftSection={<Upload size={16} />}>
            Import a file
          </Button>
        </ForPlanners>
      </PageHeader>
      {plants.data?.total === 0 && <FeaturedExample />}
      <Paper p="md">
        <Loaded query={plants} what="The plants">
          {({ items, total }) =>
            total ? (
              <>
                <DataTable label="Plants" columns={columns} rows={numbered(items)} />
                {pager(total)}
              </>
            ) : (
              <Empty icon={Factory} title="No plants yet">
                Import your spreadsheet, type in a new plant, or open an example.
              </Empty>
            )
          }
        </Loaded>
      </Paper>
      {isAdding && <NewPlant onClose={() => setIsAdding(false)} />}
      {doomed && (
        <DeleteDialog
          plant={plants.data?.items.find(({ id }) => id === doomed.id) ?? doomed}
          onClose={() => setDoomed(null)}
        />
      )}
    </Stack>
  );
}

function DeleteDialog({ plant, onClose }: { plant: StoredPlant; onClose: () => void }) {
  const remove = useMutation({
    mutationFn: () =>
      answer(
        api.DELETE("/api/v1/plants/{plant_id}", {
          params: { path: { plant_id: plant.id }, header: ifMatch(plant.version) },
        }),
      ),
    onSuccess: async () => {
      forgetWorkAt(`/plants/${plant.id}/`);
      await queries.invalidateQueries({ queryKey: ["plants"] });
      onClose();
    },
    // If it has changed meanwhile, a second try is about the plant as it now is.
    onError: () => queries.invalidateQueries({ queryKey: ["plants"] }),
  });
  return (
    <Dialog
      title={`Delete ${plant.document.name}?`}
      action={{ ...remove, label: "Delete", destroys: true, run: remove.mutate }}
      onClose={onClose}
    >
      <Text size="sm">Its units, recipes and plans are deleted for good. Its past results stay.</Text>
    </Dialog>
  );
}

function NewPlant({ onClose }: { onClose: () => void }) {
  const navigate = useNavigate();
  const [name, setName] = useState("");
  const [kind, setKind] = useState<Kind>("recipes");
  const time_zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const create = useMutation({
    mutationFn: async () => {
      const plant = await answer(api.POST("/api/v1/plants", { body: { name, time_zone } }));
      if (kind === "mix") await createPlan(plant.id, emptyMix(name));
      return plant;
    },
    onSuccess: ({ id }) => navigate(`/plants/${id}/edit`),
  });
  return (
    <Dialog title="New plant" action={{ ...create, label: "Create the plant", run: create.mutate }} onClose={onClose}>
      <TextInput
        label="Name"
        description={`It counts in hours, by the clocks of ${time_zone}. You can change both in its settings.`}
        required
        data-autofocus
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      <KindChoice kind={kind} onChange={setKind} />
    </Dialog>
  );
}
