import { Checkbox, Group, NativeSelect, Stack, Table, Text } from "@mantine/core";
import type { MappedSheet, Preview } from "../api/types";
import { counted } from "../format/text";
import type { Answers } from "../grid/Questions";
import { type AnswerChanges, withMeaning, withoutColumns, withoutHints } from "./answers";
import { Conventions } from "./Conventions";
import { RowFilter } from "./RowFilter";

interface Props {
  sheet: MappedSheet;
  preview: Preview;
  given: Answers;
  onChange: (changes: AnswerChanges) => void;
}

const options = (choices: Preview["tables"]) =>
  choices.map(({ answer, meaning }) => ({ value: answer, label: meaning }));

/** What a sheet holds, where its header is, and what each column means. */
export function SheetMapping({ sheet, preview, given, onChange }: Props) {
  const rows = sheet.header_choices.map(({ answer, meaning }) => ({ value: answer, label: `${answer}: ${meaning}` }));
  const isUsed = sheet.table !== "ignore";
  const asked = preview.questions.map(({ topic }) => topic);
  const isOpen = asked.includes(`${sheet.prefix}table`);
  const reshape = (topic: string, answer: string) =>
    onChange({ ...withoutColumns(given, sheet), [`${sheet.prefix}${topic}`]: answer });
  return (
    <Stack gap="sm">
      <Group align="end" gap="sm">
        <NativeSelect
          size="xs"
          label="This sheet holds"
          data={[...(isOpen ? [{ value: "", label: "Choose…", disabled: true }] : []), ...options(preview.tables)]}
          value={isOpen ? "" : sheet.table}
          onChange={({ target }) => reshape("table", target.value)}
        />
        <NativeSelect
          size="xs"
          w={300}
          label="Header row"
          data={[...rows, { value: "0", label: "It has no header" }]}
          value={String(sheet.header)}
          onChange={({ target }) => reshape("header", target.value)}
        />
        <Conventions sheet={sheet} preview={preview} onChange={onChange} />
        {isUsed && sheet.hidden_rows > 0 && (
          <Checkbox
            mb={5}
            label={`Leave out its ${counted(sheet.hidden_rows, "hidden row")}`}
            checked={(given.hidden ?? preview.answers.hidden) === "skip"}
            onChange={({ target }) => onChange({ hidden: target.checked ? "skip" : "keep" })}
          />
        )}
      </Group>
      <Table.ScrollContainer minWidth={720} type="native">
        <Table aria-label={`Columns of ${sheet.name || "the file"}`} verticalSpacing={4} layout="fixed" fz="sm">
          <Table.Thead>
            <Table.Tr>
              <Table.Th w="22%">Column</Table.Th>
              <Table.Th>Values</Table.Th>
              {isUsed && <Table.Th w={240}>Meaning</Table.Th>}
              {isUsed && <Table.Th w={170}>Rows</Table.Th>}
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {sheet.columns.map((column) => {
              const name = column.heading || `column ${column.letter}`;
              const isAsked = asked.includes(`${sheet.prefix}column:${column.topic}`);
              const isLeftOut = column.meaning === "ignore" && !isAsked;
              return (
                <Table.Tr key={column.letter} bg={isAsked ? "orange.0" : undefined}>
                  <Table.Td>
                    <Text size="sm" truncate title={column.heading} fw={isLeftOut ? 400 : 600}>
                      <Text span inherit c="dimmed" fw={400} mr={8}>
                        {column.letter}
                      </Text>
                      {column.heading || "(no heading)"}
                    </Text>
                  </Table.Td>
                  <Table.Td>
                    <Text size="sm" truncate c={isLeftOut ? "dimmed" : undefined}>
                      {column.samples.join(" · ")}
                    </Text>
                    {isUsed && column.reason && column.reason !== "by its heading" && (
                      <Text size="xs" c="dimmed">
                        {isLeftOut ? "Left out: " : "Recognised "}
                        {withoutHints(column.reason)}.
                      </Text>
                    )}
                  </Table.Td>
                  {isUsed && (
                    <Table.Td>
                      <NativeSelect
                        size="xs"
                        aria-label={`Meaning of ${name}`}
                        styles={{ input: isLeftOut ? { color: "var(--mantine-color-dimmed)" } : { fontWeight: 600 } }}
                        data={[
                          ...(isAsked ? [{ value: "", label: "Choose…", disabled: true }] : []),
                          ...options(sheet.meanings),
                        ]}
                        value={isAsked ? "" : column.meaning}
                        onChange={({ target }) => onChange(withMeaning(sheet, column, target.value))}
                      />
                    </Table.Td>
                  )}
                  {isUsed && (
                    <Table.Td>
                      <RowFilter sheet={sheet} column={column} name={name} onChange={onChange} />
                    </Table.Td>
                  )}
                </Table.Tr>
              );
            })}
          </Table.Tbody>
        </Table>
      </Table.ScrollContainer>
    </Stack>
  );
}
