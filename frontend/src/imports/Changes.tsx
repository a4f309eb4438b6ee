import { Alert, Badge, ScrollArea, Stack, Table, Text } from "@mantine/core";
import { TriangleAlert } from "lucide-react";
import type { Preview } from "../api/types";
import { Section } from "../components/Section";
import { shown } from "../format/text";

type Changed = Preview["changes"][number];

const FATES = [
  ["removed", "red"],
  ["changed", "orange"],
  ["added", "teal"],
] as const;
const OF_THE_PLANT = ["products", "units", "tanks", "changeovers"];
const TITLES: Record<string, string> = { products: "Products and recipes" };

const titleOf = (key: string) => TITLES[key] ?? key.charAt(0).toUpperCase() + key.slice(1);
const isTouched = (section: Changed) => FATES.some(([fate]) => section[fate].total);

/** Whether something that all the plant's plans share is replaced or removed. */
export function replacesInPlant({ key, changed, removed }: Changed): boolean {
  return OF_THE_PLANT.includes(key) && changed.total + removed.total > 0;
}

function changeCounts(section: Changed): string {
  const counts = FATES.toReversed().map(([fate]) => section[fate].total && `${shown(section[fate].total)} ${fate}`);
  return [...counts, section.unchanged && `${shown(section.unchanged)} unchanged`].filter(Boolean).join(", ");
}

function Entries({ section }: { section: Changed }) {
  const unseen = FATES.reduce((sum, [fate]) => sum + section[fate].total - section[fate].items.length, 0);
  const rows = FATES.flatMap(([fate, colour]) =>
    section[fate].items.map((entry, at) => ({ ...entry, fate, colour, key: `${fate} ${at}` })),
  );
  return (
    <div>
      <Text size="sm">
        <b>{titleOf(section.key)}:</b> {changeCounts(section)}
      </Text>
      <ScrollArea.Autosize mah={200} type="auto" viewportProps={{ tabIndex: 0 }}>
        <Table aria-label={`Changes to ${section.key}`} verticalSpacing={3} layout="fixed" fz="sm">
          <Table.Tbody style={{ overflowWrap: "anywhere" }}>
            {rows.map(({ key, fate, colour, name, detail }) => (
              <Table.Tr key={key}>
                <Table.Td w={100}>
                  <Badge color={colour} variant="light">
                    {fate}
                  </Badge>
                </Table.Td>
                <Table.Td w="22%">{name}</Table.Td>
                <Table.Td>{detail}</Table.Td>
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      </ScrollArea.Autosize>
      {unseen > 0 && (
        <Text size="xs" c="dimmed">
          {shown(unseen)} more are not listed.
        </Text>
      )}
    </div>
  );
}

/** What the import does to the plant and the plan. What the plant loses comes first. */
export function Changes({ changes }: { changes: Changed[] }) {
  const replaced = changes.filter(replacesInPlant);
  const others = changes.filter((section) => isTouched(section) && !replacesInPlant(section));
  const isPlantKept = !changes.some((section) => OF_THE_PLANT.includes(section.key) && isTouched(section));
  return (
    <Section
      title="What will change"
      hint={isPlantKept && "The plant's recipes, units and changeovers stay as they are."}
    >
      <Stack gap="sm">
        {replaced.length > 0 && (
          <Alert
            color="orange"
            role="group"
            icon={<TriangleAlert size={18} />}
            title="This replaces parts of the plant, in all its plans"
          >
            <Stack gap="xs">
              {replaced.map((section) => (
                <Entries key={section.key} section={section} />
              ))}
            </Stack>
          </Alert>
        )}
        {others.map((section) => (
          <Entries key={section.key} section={section} />
        ))}
        {!replaced.length && !others.length && <Text size="sm">Nothing: the file says what is stored already.</Text>}
      </Stack>
    </Section>
  );
}
