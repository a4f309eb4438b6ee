import { Autocomplete, Fieldset, NativeSelect, Stack, TextInput } from "@mantine/core";
import { useMayPlan } from "../access/roles";
import { refusedWith } from "../api/client";
import type { PlantSettings } from "../api/types";
import type { PlantDraft } from "./usePlantDraft";

const TIME_UNITS = Object.entries({ s: "seconds", min: "minutes", h: "hours", d: "days" }).map(([value, label]) => ({
  value,
  label,
}));
const ZONES = Intl.supportedValuesOf("timeZone");

export function SettingsEditor({ draft: { settings, change, check } }: { draft: PlantDraft }) {
  const set = (keys: Partial<PlantSettings>) => change((typed) => ({ settings: { ...typed.settings, ...keys } }));
  const errors = refusedWith(check.error, 422) ? check.error.errors : [];
  const errorAt = (key: string) => errors.find(({ pointer }) => pointer === `/settings/${key}`)?.detail;
  return (
    <Fieldset variant="unstyled" disabled={!useMayPlan()}>
      <Stack maw={460}>
        <TextInput
          label="Name"
          value={settings.name}
          error={errorAt("name")}
          onChange={({ target }) => set({ name: target.value })}
        />
        <NativeSelect
          label="Time unit"
          description="The unit of every plain time in the plant and its plans. Changing it converts nothing."
          data={TIME_UNITS}
          value={settings.time_unit}
          onChange={({ target }) => set({ time_unit: target.value as PlantSettings["time_unit"] })}
        />
        <Autocomplete
          label="Time zone"
          description="Dates and shifts follow the clocks there. Type a city."
          placeholder="UTC"
          data={ZONES}
          limit={12}
          value={settings.time_zone ?? ""}
          error={errorAt("time_zone")}
          onChange={(zone) => set({ time_zone: zone || undefined })}
        />
      </Stack>
    </Fieldset>
  );
}
