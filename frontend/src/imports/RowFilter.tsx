import { Button, Checkbox, Divider, Popover, ScrollArea, Stack, TextInput } from "@mantine/core";
import { Filter } from "lucide-react";
import { useState } from "react";
import type { MappedColumn, MappedSheet } from "../api/types";
import { counted } from "../format/text";
import { type AnswerChanges, withKept } from "./answers";

interface Props {
  sheet: MappedSheet;
  column: MappedColumn;
  name: string;
  onChange: (changes: AnswerChanges) => void;
}

/** Which rows are imported, by the values of one column. */
export function RowFilter(props: Props) {
  const { sheet, column, name } = props;
  const leftOut = column.values.reduce((sum, { rows, is_kept }) => sum + (is_kept ? 0 : rows), 0);
  const isSet = Boolean(sheet.answers[`skip:${column.topic}`] || sheet.answers[`only:${column.topic}`]);
  const isActive = leftOut > 0 || isSet;
  return (
    <Popover position="bottom-end" shadow="md" trapFocus>
      <Popover.Target>
        <Button
          size="compact-xs"
          variant={isActive ? "light" : "default"}
          color="orange"
          fw={isActive ? undefined : 400}
          leftSection={<Filter size={12} />}
          aria-label={`Filter rows by ${name}`}
        >
          {leftOut ? `${counted(leftOut, "row")} left out` : isSet ? "Filtered" : "Filter"}
        </Button>
      </Popover.Target>
      <Popover.Dropdown maw={340}>
        {column.values.length ? <Ticked {...props} /> : <Typed {...props} />}
      </Popover.Dropdown>
    </Popover>
  );
}

function Ticked({ sheet, column, name, onChange }: Props) {
  const [kept, setKept] = useState(() => column.values.filter(({ is_kept }) => is_kept).map(({ text }) => text));
  const [keepsOthers, setKeepsOthers] = useState(!sheet.answers[`only:${column.topic}`]);
  function choose(values: string[], others: boolean) {
    setKept(values);
    setKeepsOthers(others);
    onChange(withKept(sheet, column, values, others));
  }
  return (
    <Stack gap="xs">
      <Checkbox.Group
        label={`Import the rows whose ${name} is`}
        value={kept}
        onChange={(all) => choose(all, keepsOthers)}
      >
        <ScrollArea.Autosize mah={260} mt="xs" type="auto">
          <Stack gap={6}>
            {column.values.map(({ text, rows }) => (
              <Checkbox key={text} value={text} label={`${text} (${counted(rows, "row")})`} />
            ))}
          </Stack>
        </ScrollArea.Autosize>
      </Checkbox.Group>
      <Divider />
      <Checkbox
        label="Any other value in later files"
        checked={keepsOthers}
        onChange={({ target }) => choose(kept, target.checked)}
      />
    </Stack>
  );
}

/** For a column with too many values to list. */
function Typed({ sheet, column, name, onChange }: Props) {
  const topic = `skip:${column.topic}`;
  const [text, setText] = useState(sheet.answers[topic] ?? "");
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        onChange({ [`${sheet.prefix}${topic}`]: text });
      }}
    >
      <TextInput
        label={`Leave out the rows whose ${name} is`}
        description="Put | between several values."
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <Button type="submit" size="xs" mt="xs">
        Filter
      </Button>
    </form>
  );
}
