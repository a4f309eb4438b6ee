import { Stack } from "@mantine/core";
import type { Draft } from "./draft/useDraft";
import { FurtherSettings, Setting } from "./Setting";

const TIME_UNITS = { s: "seconds", min: "minutes", h: "hours", d: "days" };
const ZONES = Intl.supportedValuesOf("timeZone");

export function PlantSettings({ draft }: { draft: Draft }) {
  return (
    <Stack maw={460}>
      <Setting draft={draft} name="name" description={null} />
      <Setting
        draft={draft}
        name="time_unit"
        description="The unit of every plain time in the plant and its plans. Changing it converts nothing."
        meanings={TIME_UNITS}
      />
      <Setting
        draft={draft}
        name="time_zone"
        description="Dates and shifts follow the clocks there. Type a city."
        placeholder="UTC"
        suggestions={ZONES}
      />
      <FurtherSettings draft={draft} placed={["name", "time_unit", "time_zone"]} />
    </Stack>
  );
}
