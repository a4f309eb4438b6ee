import { Button, FileButton, Group, Paper, Radio, Stack, Text } from "@mantine/core";
import { type UseMutationResult, useMutation, useQuery } from "@tanstack/react-query";
import { Upload as UploadIcon } from "lucide-react";
import { useRef, useState } from "react";
import { useSearchParams } from "react-router";
import { plantQuery } from "../api/queries";
import type { StoredPlan, StoredPlant } from "../api/types";
import { Failure } from "../components/Failure";
import { Loaded } from "../components/Loaded";
import { PageHeader } from "../components/PageHeader";
import { planAddress } from "../plants/useImport";
import { ImportPreview } from "./ImportPreview";
import { Layouts } from "./Layouts";
import type { Destination, Upload } from "./useFileImport";

const MOST_MEGABYTES = 64;

/** The address says where the file goes: `plant`, and perhaps `plan`. */
export function ImportPage() {
  const [params] = useSearchParams();
  const plantId = params.get("plant");
  const owner = useQuery({ ...plantQuery(plantId ?? ""), enabled: plantId !== null });
  // The file stays when a plant is chosen for it.
  const picked = useMutation({ mutationFn: uploadOf });
  if (plantId === null) return <Importer picked={picked} />;
  return (
    <Loaded query={owner} what="The plant" height={400}>
      {({ plant, plans }) => (
        <Importer picked={picked} plant={plant} plan={plans.find(({ id }) => id === params.get("plan"))} />
      )}
    </Loaded>
  );
}

async function uploadOf(file: File): Promise<Upload> {
  if (file.size > MOST_MEGABYTES * 2 ** 20) throw new Error(`It is larger than the limit of ${MOST_MEGABYTES} MB.`);
  return { id: Date.now(), name: file.name, content: new Blob([await file.arrayBuffer()]) };
}

interface Props {
  picked: UseMutationResult<Upload, Error, File>;
  plant?: StoredPlant;
  plan?: StoredPlan;
}

function Importer({ picked, plant, plan }: Props) {
  const forgetFile = useRef<() => void>(null);
  const pick = (file: File) => picked.mutate(file, { onSettled: () => forgetFile.current?.() });
  const [way, setWay] = useState<"replace" | "add" | "new">("replace");
  const destination: Destination = {
    plantId: plant?.id,
    ...(way === "new" ? { like: plan } : plan && { plan, orders: way }),
  };
  const back = plant && {
    to: plan ? planAddress(plant.id, plan.id) : `/plants/${plant.id}`,
    label: plant.document.name,
  };
  const facts = plant
    ? "You see what will change first, and nothing is saved until you say so."
    : "It becomes a new plant with one plan. You see it first, and nothing is saved until you say so.";
  return (
    <Stack gap="sm">
      <PageHeader title="Import a file" parent={back ?? { to: "/plants", label: "Plants" }} facts={facts} />
      <Paper
        p={picked.data ? "sm" : "xl"}
        style={{ borderStyle: "dashed", borderWidth: 2 }}
        onDragOver={(event) => event.preventDefault()}
        onDrop={(event) => {
          event.preventDefault();
          const [file] = event.dataTransfer.files;
          if (file) pick(file);
        }}
      >
        <Group justify={picked.data ? "start" : "center"}>
          <FileButton resetRef={forgetFile} onChange={(file) => file && pick(file)}>
            {(props) => (
              <Button {...props} variant={picked.data ? "default" : "filled"} leftSection={<UploadIcon size={16} />}>
                Choose a file
              </Button>
            )}
          </FileButton>
          <Text size="sm" c="dimmed">
            {picked.data?.name ?? "or drop it here: Excel, CSV or JSON"}
          </Text>
        </Group>
      </Paper>
      {picked.error && <Failure title={`${picked.variables.name} could not be read`} error={picked.error} />}
      {plan && (
        <Radio.Group aria-label="Where the orders go" value={way} onChange={(next) => setWay(next as typeof way)}>
          <Group>
            <Radio value="replace" label={`Replace the orders of ${plan.document.name || "the plan"}`} />
            <Radio value="add" label="Add to its orders" />
            <Radio value="new" label="Make a new plan" />
          </Group>
        </Radio.Group>
      )}
      {picked.data ? (
        <ImportPreview key={picked.data.id} upload={picked.data} destination={destination} />
      ) : (
        <Layouts />
      )}
    </Stack>
  );
}
