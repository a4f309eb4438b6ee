import { Autocomplete, Checkbox, NativeSelect, TextInput, type TextInputProps } from "@mantine/core";
import { useMayPlan } from "../access/roles";
import { type Draft, IN_DRAFT } from "./draft/useDraft";
import { SETTINGS } from "./sheets";

interface Props extends Pick<TextInputProps, "size" | "w" | "aria-label" | "placeholder"> {
  draft: Draft;
  name: string;
  /** In place of the column's heading and hint. Null leaves one out. */
  label?: string | null;
  description?: string | null;
  /** What each of the column's words says. */
  meanings?: Record<string, string>;
  /** The two words of a setting that is shown as a box to tick. */
  ticks?: [off: string, on: string];
  suggestions?: string[];
}

/** One of the draft's settings, in the field that suits its column. */
export function Setting({ draft, name, meanings, ticks, suggestions, ...given }: Props) {
  const disabled = !useMayPlan();
  const column = draft.layout(SETTINGS).columns.find(({ key }) => key === name);
  const value = draft.setting(name);
  const error = draft.errorsIn(SETTINGS).find(({ key }) => key === name)?.message;
  const shared = { label: column?.heading, description: column?.hint, error, ...IN_DRAFT, ...given };
  const set = (text: string) => draft.setSetting(name, text);
  const [off, on] = ticks ?? (column?.content === "flag" ? ["no", "yes"] : []);

  if (on && off) {
    return (
      <Checkbox
        {...shared}
        size="sm"
        disabled={disabled}
        checked={value === on}
        onChange={({ target }) => set(target.checked ? on : off)}
      />
    );
  }
  if (column?.words.length) {
    const data = [...new Set([...column.words, value])].map((word) => ({
      value: word,
      label: meanings?.[word] ?? word,
    }));
    return (
      <NativeSelect
        {...shared}
        disabled={disabled}
        data={data}
        value={value}
        onChange={({ target }) => set(target.value)}
      />
    );
  }
  const type = (text: string) => draft.setSetting(name, text, name);
  const typed = { ...shared, readOnly: disabled, onBlur: () => draft.setTyping() };
  if (suggestions) return <Autocomplete {...typed} data={suggestions} limit={12} value={value} onChange={type} />;
  if (column?.content === "datetime") {
    const local = value
      .replace(" ", "T")
      .replace(/^.{10}$/, "$&T00:00")
      .slice(0, 16);
    return (
      <TextInput
        {...typed}
        type="datetime-local"
        value={local}
        onChange={({ target }) => type(target.value.replace("T", " "))}
      />
    );
  }
  return <TextInput {...typed} value={value} onChange={({ target }) => type(target.value)} />;
}

/** The settings that a page has no place of its own for. */
export function FurtherSettings({ draft, placed }: { draft: Draft; placed: string[] }) {
  const further = draft.layout(SETTINGS).columns.filter(({ key }) => !placed.includes(key));
  return further.map(({ key }) => <Setting key={key} draft={draft} name={key} />);
}
