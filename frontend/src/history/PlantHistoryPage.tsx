import { Stack } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useParams } from "react-router";
import { plantQuery } from "../api/queries";
import { Loaded } from "../components/Loaded";
import { PageHeader } from "../components/PageHeader";
import { History } from "./History";

export function PlantHistoryPage() {
  const { plantId = "" } = useParams();
  return (
    <Loaded query={useQuery(plantQuery(plantId))} what="The plant" height={400}>
      {({ plant }) => (
        <Stack>
          <PageHeader title="History" parent={{ to: `/plants/${plantId}`, label: plant.document.name }} />
          <History title="Changes" hint="To the plant, its plans and its jobs, newest first" plantId={plantId} />
        </Stack>
      )}
    </Loaded>
  );
}
