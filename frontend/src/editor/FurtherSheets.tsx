import { Button, Group, Stack } from "@mantine/core";
import { Plus } from "lucide-react";
import { useState } from "react";
import { ForPlanners } from "../access/roles";
import type { Detail } from "../components/DetailTabs";
import type { Draft } from "./draft/useDraft";
import { SheetEditor } from "./SheetEditor";
import { SETTINGS } from "./sheets";

/** A tab for the sheets that a page has no place of its own for, if there are any. */
export function furtherTab(draft: Draft, placed: string[]): Detail {
  const sheets = draft.layouts.map(({ name }) => name).filter((name) => name !== SETTINGS && !placed.includes(name));
  const content = sheets.length > 0 && <FurtherSheets draft={draft} sheets={sheets} />;
  return { key: "more", title: "More", content, errors: draft.errorsIn(...sheets).length };
}

/** Each shows once it is in use or asked for. */
function FurtherSheets({ draft, sheets }: { draft: Draft; sheets: string[] }) {
  const [asked, ask] = useState(() => sheets.filter((sheet) => draft.rows(sheet).length));
  const isShown = (sheet: string) => asked.includes(sheet) || draft.rows(sheet).length > 0;
  return (
    <Stack gap="sm">
      {sheets.filter(isShown).map((sheet) => (
        <SheetEditor key={sheet} draft={draft} sheet={sheet} />
      ))}
      <ForPlanners>
        <Group gap="xs">
          {sheets
            .filter((sheet) => !isShown(sheet))
            .map((sheet) => (
              <Button
                key={sheet}
                size="xs"
                variant="light"
                leftSection={<Plus size={14} />}
                onClick={() => ask([...asked, sheet])}
              >
                {sheet}
              </Button>
            ))}
        </Group>
      </ForPlanners>
    </Stack>
  );
}
