import { Alert, Button, Checkbox, Divider, Group, List, Stack, Text } from "@mantine/core";
import { CircleCheck, Info, TriangleAlert } from "lucide-react";
import { useState } from "react";
import { Refusal } from "../api/client";
import type { Preview } from "../api/types";
import { DetailTabs } from "../components/DetailTabs";
import { Failure } from "../components/Failure";
import { Loaded } from "../components/Loaded";
import { counted, shown } from "../format/text";
import { Questions } from "../grid/Questions";
import { Answered } from "./Answered";
import { needsPlant, withoutHints } from "./answers";
import { Changes, replacesInPlant } from "./Changes";
import { PlanClock } from "./PlanClock";
import { ProductCodes } from "./ProductCodes";
import { SheetMapping } from "./SheetMapping";
import { SheetPreview } from "./SheetPreview";
import { type Destination, type Upload, useFileImport } from "./useFileImport";
import { WhichPlant } from "./WhichPlant";

type Importing = ReturnType<typeof useFileImport>;

interface Props {
  upload: Upload;
  destination: Destination;
}

function described({ key, total }: Preview["counts"][number], changes: Preview["changes"]): string {
  const size = counted(total, key.replace(/(?<=ss)es$|s$/, ""), key);
  const section = changes.find((each) => each.key === key);
  if (!section) return size;
  const fates = (["added", "changed", "removed"] as const).filter((fate) => section[fate].total);
  return `${size} (${fates.map((fate) => `${shown(section[fate].total)} ${fate}`).join(", ") || "unchanged"})`;
}

export function ImportPreview({ upload, destination }: Props) {
  const importing = useFileImport(upload, destination);
  return (
    <Loaded query={importing.preview} what="The preview" height={240}>
      {(preview) => <Previewed upload={upload} destination={destination} importing={importing} preview={preview} />}
    </Loaded>
  );
}

function Previewed({ upload, destination, importing, preview }: Props & { importing: Importing; preview: Preview }) {
  const { save, questions, answers, given, change, onAnswer } = importing;
  const { ready, errors, progress_notes, codes, mapping } = preview;
  const notes = preview.notes.filter((note) => !progress_notes.includes(note));
  const faults = errors.map(({ place, detail }) => ({ place, detail: withoutHints(detail), pointer: "" }));
  const asksForPlant = !destination.plantId && errors.some(({ detail }) => needsPlant(detail));
  const isSheet = mapping.length > 0 && preview.kind !== "mix";
  const showsStart =
    isSheet && Boolean(preview.start || given.start) && !questions.some(({ topic }) => topic === "start");
  const showsZone = isSheet && !destination.plantId && Boolean(preview.start);
  const withdrawn = Object.fromEntries(Object.keys(given).map((topic) => [topic, undefined]));
  const isSaved = mapping.some(({ is_saved }) => is_saved) || codes.some(({ is_saved }) => is_saved);
  return (
    <Stack gap="sm">
      <Questions questions={questions} answers={answers} onAnswer={onAnswer} />
      {asksForPlant && <WhichPlant fileName={upload.name} />}
      {errors.length > 0 && !asksForPlant && (
        <Failure
          title={`${upload.name} has ${counted(errors.length, "error")}. Nothing is saved until there is none.`}
          error={new Refusal(422, "", faults)}
        />
      )}
      {save.error && <Failure title={`Nothing was saved from ${upload.name}`} error={save.error} />}
      {ready && <Ready name={upload.name} preview={preview} importing={importing} />}
      {(showsStart || showsZone) && (
        <PlanClock
          {...{ preview, given, showsStart, showsZone }}
          passedStart={importing.passedStart}
          onChange={change}
        />
      )}
      <Answered questions={importing.answered} given={given} onChange={change} />
      {codes.length > 0 && <ProductCodes preview={preview} onChange={change} />}
      {progress_notes.length > 0 && (
        <Alert color="yellow" icon={<TriangleAlert size={18} />} role="group" title="Work that has begun">
          <List size="sm" spacing={2}>
            {progress_notes.map((note) => (
              <List.Item key={note}>{note}</List.Item>
            ))}
          </List>
        </Alert>
      )}
      {ready && destination.plantId && <Changes changes={preview.changes} />}
      {notes.length > 0 && (
        <Alert color="gray" icon={<Info size={18} />} role="note">
          <List size="sm" spacing={2}>
            {[...new Set(notes)].map((note) => (
              <List.Item key={note}>{withoutHints(note)}</List.Item>
            ))}
          </List>
        </Alert>
      )}
      {mapping.length > 0 && <Sheets preview={preview} importing={importing} />}
      <Group gap="xs">
        {Object.keys(given).length > 0 && (
          <Button size="xs" variant="default" onClick={() => change(withdrawn)}>
            Undo my answers
          </Button>
        )}
        {(isSaved || !importing.usesSaved) && (
          <Checkbox
            label="Use the plant's saved mapping"
            checked={importing.usesSaved}
            onChange={({ target }) => importing.setUsesSaved(target.checked)}
          />
        )}
      </Group>
    </Stack>
  );
}

function Ready({ name, preview, importing }: { name: string; preview: Preview; importing: Importing }) {
  const { counts, changes, time_unit } = preview;
  const touched = counts.filter(({ key, new: added, gone }) => added || gone || key === "orders");
  const replaces = changes.some(replacesInPlant);
  const hasMapping = Object.keys(importing.given).some(
    (topic) => !/^(start|time_zone|sheet)$|^[^:]*[A-Z]\d+$/.test(topic),
  );
  return (
    <Alert
      color={replaces ? "orange" : "teal"}
      icon={replaces ? <TriangleAlert size={18} /> : <CircleCheck size={18} />}
      role="status"
    >
      <Group justify="space-between">
        <div style={{ flex: "1 1 300px" }}>
          <Text size="sm" fw={700}>
            {name} is ready to import{replaces && ", and replaces parts of the plant"}
          </Text>
          <Text size="sm">
            {[...touched.map((count) => described(count, changes)), `times in ${time_unit}`].join(" · ")}
          </Text>
        </div>
        {hasMapping && (
          <Checkbox
            label="Keep this mapping for the next file"
            checked={importing.remember}
            onChange={({ target }) => importing.setRemember(target.checked)}
          />
        )}
        <Button
          loading={importing.save.isPending}
          disabled={!importing.isCurrent}
          onClick={() => importing.save.mutate()}
        >
          Import
        </Button>
      </Group>
    </Alert>
  );
}

/** The mapping step: a tab for each sheet, with its columns and then its cells. */
function Sheets({ preview, importing }: { preview: Preview; importing: Importing }) {
  const { given, change } = importing;
  const tabs = preview.mapping
    .map((sheet) => ({
      sheet,
      cells: preview.sheets.find(({ name }) => name === sheet.name),
      errors: preview.errors.filter((error) => error.sheet === sheet.name),
    }))
    .filter(({ sheet, errors }) => sheet.rows || errors.length || preview.mapping.length === 1);
  // The order is that of the first preview, so that the open tab stays while its sheet is being mended.
  const rank = ({ cells, errors }: (typeof tabs)[number]) => (errors.length ? 0 : cells ? 1 : 2);
  const [order] = useState(() => tabs.toSorted((a, b) => rank(a) - rank(b)).map(({ sheet }) => sheet.name));
  return (
    <DetailTabs
      details={tabs
        .toSorted((first, second) => order.indexOf(first.sheet.name) - order.indexOf(second.sheet.name))
        .map(({ sheet, cells, errors }) => ({
          key: sheet.name || "file",
          title: sheet.name ? `${sheet.name}${cells ? "" : " (not imported)"}` : "Columns and rows",
          errors: errors.length,
          content: (
            <>
              <SheetMapping sheet={sheet} preview={preview} given={given} onChange={change} />
              {cells && (
                <>
                  <Divider my="sm" label="The cells, as the file has them" labelPosition="left" />
                  <SheetPreview
                    sheet={cells}
                    errors={errors}
                    // A start that was answered would hide one that is corrected among the settings.
                    onCorrect={(address, text) =>
                      change({ [address]: text, ...(sheet.table === "settings" && { start: undefined }) })
                    }
                  />
                </>
              )}
            </>
          ),
        }))}
    />
  );
}
