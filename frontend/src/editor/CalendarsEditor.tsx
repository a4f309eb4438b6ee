import { Alert, Anchor, Button, Group, Stack, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { TriangleAlert } from "lucide-react";
import { ForPlanners } from "../access/roles";
import { plantQuery } from "../api/queries";
import type { Draft } from "./draft/useDraft";
import { written } from "./names";
import { SheetEditor } from "./SheetEditor";
import { freshId, mapSheets, type Row, rowsFrom, textIn, withTyped } from "./sheets";

const HINTS = {
  Shifts: "A unit with no shifts works around the clock. A row for all holds for a new unit too.",
  Holidays: "Whole days on which a unit is down.",
  Downtime: "Maintenance and breakdowns. The unit must be empty meanwhile. A day alone under End means its end.",
};
export const CALENDAR_SHEETS = Object.keys(HINTS);

const isForAll = (row: Row) => textIn(row, "unit").toLowerCase() === "all";

export function hasCalendarForAll(draft: Draft): boolean {
  return CALENDAR_SHEETS.some((sheet) => draft.rows(sheet).some(isForAll));
}

export function CalendarsEditor({ draft, plantId }: { draft: Draft; plantId: string }) {
  const hasMix = useQuery(plantQuery(plantId)).data?.plans.some(({ document }) => document.kind === "mix");
  return (
    <Stack gap="sm">
      {hasMix && (
        <Alert color="orange" icon={<TriangleAlert size={18} />} role="note">
          A product mix takes no notice of calendars: its units work for the whole horizon. These tables hold only for
          plans with orders.
        </Alert>
      )}
      <Advice draft={draft} />
      {Object.entries(HINTS).map(([sheet, hint]) => (
        <div key={sheet}>
          <SheetEditor draft={draft} sheet={sheet} hint={hint} />
          <SpellOutAll draft={draft} sheet={sheet} />
        </div>
      ))}
    </Stack>
  );
}

/** The way to make an exception for one unit. */
function SpellOutAll({ draft, sheet }: { draft: Draft; sheet: string }) {
  const units = draft.names("units");
  if (units.length < 2 || units.includes("all") || !draft.rows(sheet).some(isForAll)) return null;
  const forEach = (row: Row) =>
    units.map((unit) => withTyped({ ...row, id: freshId() }, { unit: written(unit, { content: "name" }) }));
  const spellOut = () => draft.changeRows(sheet, (rows) => rows.flatMap((row) => (isForAll(row) ? forEach(row) : row)));
  return (
    <ForPlanners>
      <Anchor component="button" size="xs" ta="left" onClick={spellOut}>
        Give each unit its own {sheet.toLowerCase()}, to make an exception
      </Anchor>
    </ForPlanners>
  );
}

/** Shifts and holidays that are valid, but hardly what was meant. */
function Advice({ draft }: { draft: Draft }) {
  return (draft.check.findings?.advice ?? []).map(({ message, offer, rows }) => (
    <Alert key={message} color="orange" icon={<TriangleAlert size={18} />} role="note">
      <Group justify="space-between">
        <Text size="sm" flex="1 1 300px">
          {message}
        </Text>
        {rows && (
          <ForPlanners>
            {/* The offered rows are made from those that were checked, and must not undo a later edit. */}
            <Button
              size="xs"
              variant="default"
              disabled={!draft.check.isCurrent}
              onClick={() =>
                draft.change((now) => ({ ...now, sheets: { ...now.sheets, ...mapSheets(rows, rowsFrom) } }))
              }
            >
              {offer}
            </Button>
          </ForPlanners>
        )}
      </Group>
    </Alert>
  ));
}
