import { Alert, Button, Group, List, Stack, Text } from "@mantine/core";
import { CircleCheck, Info } from "lucide-react";
import { Refusal } from "../api/client";
import type { Preview } from "../api/types";
import { DetailTabs } from "../components/DetailTabs";
import { Failure } from "../components/Failure";
import { Loaded } from "../components/Loaded";
import { counted, shown } from "../format/text";
import { Questions } from "../grid/Questions";
import { SheetPreview } from "./SheetPreview";
import { type Destination, type Upload, useFileImport } from "./useFileImport";

function described({ key, total, new: added, gone }: Preview["counts"][number], isNewPlant: boolean): string {
  const size = counted(total, key.replace(/(?<=ss)es$|s$/, ""), key);
  if (isNewPlant) return size;
  const changes = [added && `${shown(added)} new or changed`, gone && `${shown(gone)} replaced`].filter(Boolean);
  return `${size} (${changes.join(", ") || "unchanged"})`;
}

export function ImportPreview({ upload, destination }: { upload: Upload; destination: Destination }) {
  const { preview, save, questions, answers, onAnswer } = useFileImport(upload, destination);
  return (
    <Loaded query={preview} what="The preview" height={240}>
      {({ ready, errors, notes, counts, sheets, time_unit }) => {
        const tabs = sheets
          .map((sheet) => ({ sheet, own: errors.filter((error) => error.sheet === sheet.name) }))
          .filter(({ sheet, own }) => sheet.total || own.length)
          .sort((first, second) => Number(!first.own.length) - Number(!second.own.length));
        const faults = errors.map(({ place, detail }) => ({ place, detail, pointer: "" }));
        return (
          <Stack gap="sm">
            <Questions questions={questions} answers={answers} onAnswer={onAnswer} />
            {errors.length > 0 && (
              <Failure
                title={`${upload.name} has ${counted(errors.length, "error")}. Nothing is saved until there is none.`}
                error={new Refusal(422, "", faults)}
              />
            )}
            {save.error && <Failure title={`Nothing was saved from ${upload.name}`} error={save.error} />}
            {ready && (
              <Alert color="teal" icon={<CircleCheck size={18} />} role="status">
                <Group justify="space-between">
                  <div style={{ flex: "1 1 300px" }}>
                    <Text size="sm" fw={700}>
                      {upload.name} is ready to import
                    </Text>
                    <Text size="sm">
                      {[...counts.map((count) => described(count, !destination.plantId)), `times in ${time_unit}`].join(
                        " · ",
                      )}
                    </Text>
                  </div>
                  <Button loading={save.isPending} disabled={preview.isFetching} onClick={() => save.mutate()}>
                    Import
                  </Button>
                </Group>
              </Alert>
            )}
            {notes.length > 0 && (
              <Alert color="gray" icon={<Info size={18} />} role="note">
                <List size="sm" listStyleType="none" p={0}>
                  {[...new Set(notes)].map((note) => (
                    <List.Item key={note}>{note}</List.Item>
                  ))}
                </List>
              </Alert>
            )}
            {tabs.length > 0 && (
              <DetailTabs
                details={tabs.map(({ sheet, own }) => ({
                  key: sheet.table,
                  title: sheet.name || sheet.table,
                  errors: own.length,
                  content: <SheetPreview sheet={sheet} errors={own} onCorrect={onAnswer} />,
                }))}
              />
            )}
          </Stack>
        );
      }}
    </Loaded>
  );
}
