import { NativeSelect } from "@mantine/core";
import type { MappedSheet, Preview } from "../api/types";
import type { AnswerChanges } from "./answers";

interface Convention {
  topic: string;
  label: string;
  /** What holds while there is no answer. */
  usual: string;
  choices: Record<string, string>;
  /** It is offered where a column has one of these meanings, or a note names its topic. Also once it is settled. */
  meanings: string[];
}

const CONVENTIONS: Convention[] = [
  {
    topic: "times",
    label: "Times with no unit",
    usual: "as the file or the plant says",
    choices: { s: "are seconds", min: "are minutes", h: "are hours", d: "are days" },
    meanings: ["time", "times"],
  },
  {
    topic: "measure",
    label: "Batch sizes with no unit",
    usual: "are in the file's unit",
    choices: Object.fromEntries(["kg", "t", "g", "lb", "l", "hl", "m3"].map((unit) => [unit, `are in ${unit}`])),
    meanings: ["quantity"],
  },
  {
    topic: "due_days",
    label: "A due day alone",
    usual: "as the notes say",
    choices: { end: "means its end, also with 00:00", start: "means its first moment" },
    meanings: [],
  },
  {
    topic: "dates",
    label: "Dates",
    usual: "as the file shows",
    choices: { "day-first": "have the day first", "month-first": "have the month first" },
    meanings: [],
  },
  {
    topic: "decimal",
    label: "Numbers",
    usual: "as the file shows",
    choices: { point: "have a decimal point", comma: "have a decimal comma" },
    meanings: [],
  },
  {
    topic: "struck",
    label: "Struck-through rows",
    usual: "are left out",
    choices: { keep: "are imported" },
    meanings: [],
  },
  {
    topic: "unnumbered",
    label: "Rows with no order number",
    usual: "as the notes say",
    choices: { lines: "belong to the order above", orders: "are orders of their own" },
    meanings: [],
  },
  {
    topic: "amounts",
    label: "Numbers under a period",
    usual: "as the notes say",
    choices: { quantity: "are quantities", batches: "count batches" },
    meanings: [],
  },
  {
    topic: "encoding",
    label: "The file's letters",
    usual: "as the notes say",
    choices: { cp1252: "Western European", cp1250: "Central European", cp1254: "Turkish", cp1257: "Baltic" },
    meanings: [],
  },
];

interface Props {
  sheet: MappedSheet;
  preview: Preview;
  onChange: (changes: AnswerChanges) => void;
}

/** Lets the planner overrule what was assumed of the whole file, or saved for it. */
export function Conventions({ sheet, preview: { answers, notes }, onChange }: Props) {
  const applies = ({ topic, meanings }: Convention) =>
    topic in answers ||
    sheet.columns.some(({ meaning }) => meanings.includes(meaning)) ||
    notes.some((note) => note.includes(`${topic}=`));
  return CONVENTIONS.filter((convention) => sheet.table !== "ignore" && applies(convention)).map(
    ({ topic, label, usual, choices }) => {
      const chosen = answers[topic] ?? "";
      const offered = { "": usual, ...choices, [chosen]: choices[chosen] ?? (chosen || usual) };
      return (
        <NativeSelect
          key={topic}
          size="xs"
          label={label}
          data={Object.entries(offered).map(([value, text]) => ({ value, label: text }))}
          value={chosen}
          onChange={({ target }) => onChange({ [topic]: target.value || undefined })}
        />
      );
    },
  );
}
