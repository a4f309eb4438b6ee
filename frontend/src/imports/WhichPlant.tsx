import { Alert, NativeSelect, Text } from "@mantine/core";
import { useMutation, useQuery } from "@tanstack/react-query";
import { CircleHelp } from "lucide-react";
import { useSearchParams } from "react-router";
import { queries } from "../api/client";
import { plantQuery, plantsQuery } from "../api/queries";
import { Failure } from "../components/Failure";
import { Loaded } from "../components/Loaded";

const MOST_OFFERED = 1000;

/** For a file that holds no recipes, and so cannot become a plant. It goes to the newest plan of the chosen one. */
export function WhichPlant({ fileName }: { fileName: string }) {
  const [, setParams] = useSearchParams();
  const plants = useQuery(plantsQuery({ limit: MOST_OFFERED, offset: 0 }));
  const choose = useMutation({
    mutationFn: (plantId: string) => queries.fetchQuery(plantQuery(plantId)),
    onSuccess: ({ plant, plans }) => {
      const newest = plans.findLast(({ document }) => document.kind !== "mix");
      setParams({ plant: plant.id, ...(newest && { plan: newest.id }) });
    },
  });
  return (
    <Alert color="orange" icon={<CircleHelp size={18} />} role="group" title={`${fileName} has no recipes`}>
      <Loaded query={plants} what="The plants" height={60}>
        {({ items }) =>
          items.length ? (
            <NativeSelect
              label="Which plant is it for?"
              maw={400}
              data={[
                { value: "", label: "Choose a plant" },
                ...items.map(({ id, document }) => ({ value: id, label: document.name })),
              ]}
              onChange={({ target }) => target.value && choose.mutate(target.value)}
            />
          ) : (
            <Text size="sm">
              It needs a plant, and there is none yet. Import the plant's workbook first, or choose New plant under
              Plants.
            </Text>
          )
        }
      </Loaded>
      {choose.error && <Failure title="The plant could not be opened" error={choose.error} />}
    </Alert>
  );
}
