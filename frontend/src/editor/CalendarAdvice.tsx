import { Alert, Button, Group, Text } from "@mantine/core";
import { TriangleAlert } from "lucide-react";
import { ForPlanners } from "../access/roles";
import type { PlantDraft } from "./usePlantDraft";

/** Shifts and holidays that are valid, but hardly what was meant. */
export function CalendarAdvice({ draft }: { draft: PlantDraft }) {
  return (draft.check.data?.advice ?? []).map(({ message, offer, tables }) => (
    <Alert key={message} color="orange" icon={<TriangleAlert size={18} />} role="note">
      <Group justify="space-between">
        <Text size="sm" flex="1 1 300px">
          {message}
        </Text>
        {tables && (
          <ForPlanners>
            {/* The offered tables are made from those that were checked, and must not undo a later edit. */}
            <Button
              size="xs"
              variant="default"
              disabled={!draft.isChecked}
              onClick={() => draft.changeTables(() => tables)}
            >
              {offer}
            </Button>
          </ForPlanners>
        )}
      </Group>
    </Alert>
  ));
}
