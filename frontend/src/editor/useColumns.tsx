import { Button, Menu, Text, TextInput } from "@mantine/core";
import { Columns3 } from "lucide-react";
import { useState } from "react";
import { ForPlanners } from "../access/roles";
import { Dialog } from "../components/Dialog";
import type { Draft } from "./draft/useDraft";
import { attributeColumn, type Column, keysOf, type Row } from "./sheets";

/**
 * The columns of a sheet to show: the `usual` ones in their order, and then those that are required, in use, in error
 * or asked for. So a column that the format gains stays out of the way until a plant needs it.
 */
export function useColumns(draft: Draft, sheet: string, usual: string[], label = "More columns") {
  const layout = draft.layout(sheet);
  const rows = draft.rows(sheet);
  // A column stays once it has shown, so that it does not vanish while its last cell is retyped.
  const [kept, keep] = useState<string[]>([]);
  const [naming, setNaming] = useState<{ old?: Column } | null>(null);
  const inUse = new Set(rows.flatMap((row) => keysOf(row)));
  for (const { key } of draft.errorsIn(sheet)) if (key) inUse.add(key);
  const fresh = [...inUse].filter((key) => !kept.includes(key));
  if (fresh.length) keep([...kept, ...fresh]);

  const prefix = layout.attribute_prefix;
  const attributes = kept.flatMap((key) =>
    prefix && key.startsWith(prefix) ? attributeColumn(layout, key.slice(prefix.length)) : [],
  );
  const further = layout.columns.filter(({ key }) => !usual.includes(key));
  const isShown = ({ key, required }: Column) => required || kept.includes(key);
  const hidden = further.filter((column) => !isShown(column));
  const columns = [
    ...usual.flatMap((key) => layout.columns.find((column) => column.key === key) ?? []),
    ...further.filter(isShown),
    ...attributes,
  ];

  function nameAttribute(name: string) {
    const { key } = attributeColumn(layout, name);
    const old = naming?.old?.key;
    const renamed = (row: Row) => {
      const cells = Object.entries(row.cells).map(([each, text]) => [each === old ? key : each, text]);
      return { ...row, cells: Object.fromEntries(cells) };
    };
    if (old) draft.changeRows(sheet, (now) => now.map(renamed));
    keep(old ? kept.map((each) => (each === old ? key : each)) : [...kept, key]);
    setNaming(null);
  }

  const menu = (hidden.length > 0 || prefix) && (
    <ForPlanners>
      <Menu position="bottom-end" width={320}>
        <Menu.Target>
          <Button
            size="compact-xs"
            variant="subtle"
            leftSection={<Columns3 size={13} />}
            aria-label={`${label} of ${sheet}`}
          >
            {label}
          </Button>
        </Menu.Target>
        <Menu.Dropdown mah="60vh" style={{ overflowY: "auto" }}>
          {hidden.map(({ key, heading, hint }) => (
            <Offer key={key} title={heading} hint={hint} onClick={() => keep([...kept, key])} />
          ))}
          {prefix && (
            <Offer
              title="An attribute…"
              hint="Your own text, such as a lot or a customer."
              onClick={() => setNaming({})}
            />
          )}
          {attributes.map((old) => (
            <Offer key={old.key} title={`Rename ${old.heading}…`} onClick={() => setNaming({ old })} />
          ))}
        </Menu.Dropdown>
      </Menu>
      {naming && (
        <AttributeDialog
          old={naming.old?.heading}
          taken={attributes.map(({ heading }) => heading)}
          onName={nameAttribute}
          onClose={() => setNaming(null)}
        />
      )}
    </ForPlanners>
  );
  return { columns, attributes: attributes.map(({ heading }) => heading), menu };
}

function Offer({ title, hint, onClick }: { title: string; hint?: string; onClick: () => void }) {
  return (
    <Menu.Item aria-label={title} onClick={onClick}>
      {title}
      <Text size="xs" c="dimmed">
        {hint}
      </Text>
    </Menu.Item>
  );
}

function AttributeDialog(props: {
  old?: string;
  taken: string[];
  onName: (name: string) => void;
  onClose: () => void;
}) {
  const [typed, setTyped] = useState(props.old ?? "");
  const name = typed.trim();
  const isTaken = name !== props.old && props.taken.includes(name);
  const run = () => name && !isTaken && props.onName(name);
  return (
    <Dialog
      title={props.old ? `Rename ${props.old}` : "Add an attribute"}
      action={{ label: props.old ? "Rename it" : "Add the column", run }}
      onClose={props.onClose}
    >
      <TextInput
        label="Name"
        placeholder="Lot"
        required
        maxLength={200}
        data-autofocus
        value={typed}
        error={isTaken && "There is such a column already."}
        onChange={({ target }) => setTyped(target.value)}
      />
    </Dialog>
  );
}
