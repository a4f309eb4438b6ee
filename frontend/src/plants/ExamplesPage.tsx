import { Stack } from "@mantine/core";
import { PageHeader } from "../components/PageHeader";
import { ExampleLists, FeaturedExample } from "./Examples";

export function ExamplesPage() {
  return (
    <Stack>
      <PageHeader title="Examples" facts="Opening one makes a plant of your own, which you can change and delete." />
      <FeaturedExample />
      <ExampleLists />
    </Stack>
  );
}
