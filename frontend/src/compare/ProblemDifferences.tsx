import { Alert, List, Spoiler, Stack, Text } from "@mantine/core";
import type { UseQueryResult } from "@tanstack/react-query";
import type { Job } from "../api/types";
import { Loaded } from "../components/Loaded";
import { shown } from "../format/text";
import { type Cause, causeOf, type Differences } from "./differences";
import { gathered } from "./gathering";

const NOUNS: Record<string, string> = {
  products: "product",
  units: "unit",
  tanks: "tank",
  changeovers: "changeover",
  orders: "order",
  materials: "material",
  processes: "process",
  shipments: "shipment of",
};
const VERBS = { added: "Added", changed: "Changed", removed: "Removed" };

function verdict(cause: Cause, letter: string): string {
  return {
    "same problem": `${letter} has the same plant, orders and state as A. Only the schedules can differ.`,
    search: `The schedule of ${letter} would also work without this, so it shows no gain from it:`,
    change: `${letter} differs from A in this:`,
    "other work": `${letter} has other orders to make than A, so neither is called better:`,
  }[cause];
}

interface Props {
  first: Job;
  other: Job;
  letter: string;
  query: UseQueryResult<Differences>;
}

/** How one result's problem differs from the first one's, and what that means for their figures. */
export function ProblemDifferences({ first, other, letter, query }: Props) {
  return (
    <Loaded query={query} what="The differences" height={24}>
      {(differences) => {
        const { items, total } = differences;
        const cause = causeOf(first, other, differences);
        const content = (
          <Stack gap={4} style={{ overflowWrap: "anywhere" }}>
            <Text size="sm">{verdict(cause, letter)}</Text>
            {total > 0 && (
              <Spoiler maxHeight={130} showLabel="Show all" hideLabel="Show fewer" fz="sm">
                <List size="sm" listStyleType="disc" aria-label={`How ${letter} differs`}>
                  {gathered(items).map(({ section, change, name, detail, count }, position) => (
                    // biome-ignore lint/suspicious/noArrayIndexKey: two orders without numbers may read the same.
                    <List.Item key={position}>
                      {VERBS[change]} {count > 1 ? section : NOUNS[section]} <b>{name}</b>
                      {detail && `: ${detail}`}
                    </List.Item>
                  ))}
                  {total > items.length && <List.Item>And {shown(total - items.length)} more.</List.Item>}
                </List>
              </Spoiler>
            )}
          </Stack>
        );
        return cause === "other work" ? <Alert color="orange">{content}</Alert> : content;
      }}
    </Loaded>
  );
}
