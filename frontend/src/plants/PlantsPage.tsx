import { Anchor, Button, FileButton, Group, Modal, Paper, Stack, Text } from "@mantine/core";
import { useMutation, useQuery } from "@tanstack/react-query";
import { Factory, Trash2, Upload } from "lucide-react";
import { useRef, useState } from "react";
import { Link } from "react-router";
import { answer, api, ifMatch, queries } from "../api/client";
import { plantsQuery } from "../api/queries";
import type { StoredPlant } from "../api/types";
import { type Column, DataTable, numbered } from "../components/DataTable";
import { Empty } from "../components/Empty";
import { Failure } from "../components/Failure";
import { IconButton } from "../components/IconButton";
import { Loaded } from "../components/Loaded";
import { PageHeader } from "../components/PageHeader";
import { usePaging } from "../components/paging";
import { when } from "../format/text";
import { FeaturedExample } from "./Examples";
import { useUpload } from "./useImport";

export function PlantsPage() {
  const { window, pager } = usePaging(20);
  const plants = useQuery(plantsQuery(window));
  const upload = useUpload();
  const forgetFile = useRef<() => void>(null);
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
        <FileButton
          resetRef={forgetFile}
          onChange={(file) => file && upload.mutate(file, { onSettled: () => forgetFile.current?.() })}
        >
          {(props) => (
            <Button {...props} leftSection={<Upload size={16} />} loading={upload.isPending}>
              Upload a problem file
            </Button>
          )}
        </FileButton>
      </PageHeader>
      {upload.error && (
        <Failure
          title={`Nothing was saved from ${upload.variables.name}`}
          error={upload.error}
          withCloseButton
          closeButtonLabel="Dismiss"
          onClose={upload.reset}
        />
      )}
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
                Open an example, or upload a problem file in JSON.
              </Empty>
            )
          }
        </Loaded>
      </Paper>
      {doomed && <DeleteDialog plant={doomed} onClose={() => setDoomed(null)} />}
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
    onSuccess: () => queries.invalidateQueries({ queryKey: ["plants"] }).then(onClose),
  });
  return (
    <Modal
      opened
      onClose={onClose}
      title={<b>Delete {plant.document.name}?</b>}
      closeButtonProps={{ "aria-label": "Close" }}
    >
      <Stack>
        <Text size="sm">Its units, recipes and plans are deleted for good. Its past results stay.</Text>
        {remove.error && <Failure error={remove.error} />}
        <Group justify="end" gap="xs">
          <Button variant="default" onClick={onClose}>
            Keep it
          </Button>
          <Button color="red.9" loading={remove.isPending} onClick={() => remove.mutate()}>
            Delete
          </Button>
        </Group>
      </Stack>
    </Modal>
  );
}
