import { Button, ColorInput, Group, TextInput } from "@mantine/core";
import { Trash2 } from "lucide-react";
import { useState } from "react";
import { ForPlanners, useMayPlan } from "../access/roles";
import { colourAt } from "../charts/colours";
import { type Draft, IN_DRAFT } from "./draft/useDraft";
import { nameIn, written } from "./names";
import { withRowsTyped } from "./rowEditing";
import { freshId, textIn } from "./sheets";
import { useColumns } from "./useColumns";
import { useNaming } from "./useNaming";

export const PRODUCT_COLUMNS = ["name", "batch_size", "unit_of_measure"];
const PLACEHOLDERS: Record<string, string> = { batch_size: "optional", unit_of_measure: "kg, l, pcs…" };
const SWATCHES = Array.from({ length: 12 }, (_, position) => colourAt(position));

interface Props {
  draft: Draft;
  product: string;
  onRename: (name: string) => void;
}

/** A product's own row, as fields above its recipe. */
export function ProductFields({ draft, product, onRename }: Props) {
  const readOnly = !useMayPlan();
  const naming = useNaming(draft);
  const { columns, menu } = useColumns(draft, "Products", PRODUCT_COLUMNS, "More fields");
  // The name changes when its field is left, so that what refers to it never follows a half-typed one.
  const [typedName, setTypedName] = useState<string | null>(null);
  const named = { kind: "products", name: product };
  const row = draft.rows("Products").find((each) => nameIn(textIn(each, "name")) === product);
  const errorIn = (key: string) =>
    draft.errorsIn("Products").find((error) => error.rowId === row?.id && (error.key ?? "name") === key)?.message;

  function type(key: string, text: string) {
    const blank = { name: written(product, { content: "name" }) };
    draft.changeRows(
      "Products",
      (rows) => withRowsTyped(rows, [row?.id ?? freshId()], [{ [key]: text }], blank),
      `${product} ${key}`,
    );
  }

  function finishName() {
    const name = typedName === null ? undefined : naming.rename(named, typedName);
    if (name) onRename(name);
    setTypedName(null);
    draft.setTyping();
  }

  return (
    <Group align="start" gap="xs">
      <TextInput
        size="xs"
        label="Name of the product"
        readOnly={readOnly}
        value={typedName ?? product}
        error={errorIn("name")}
        onChange={({ target }) => {
          setTypedName(target.value);
          draft.setTyping("a name");
        }}
        onKeyDown={({ key, currentTarget }) => key === "Enter" && currentTarget.blur()}
        onBlur={finishName}
      />
      {columns.slice(1).map(({ key, heading }) => {
        const value = row?.cells[key] ?? "";
        const field = { ...IN_DRAFT, size: "xs", w: 125, label: heading, readOnly, value, error: errorIn(key) };
        const finish = () => draft.setTyping();
        return key === "colour" ? (
          <ColorInput
            key={key}
            {...field}
            placeholder="automatic"
            swatches={SWATCHES}
            swatchesPerRow={6}
            withEyeDropper={false}
            fixOnBlur={false}
            onChange={(text) => type(key, text)}
            onBlur={finish}
          />
        ) : (
          <TextInput
            key={key}
            {...field}
            placeholder={PLACEHOLDERS[key]}
            onChange={({ target }) => type(key, target.value)}
            onBlur={finish}
          />
        );
      })}
      <Group gap="xs" mt={{ sm: 25 }} flex="1 1 auto" justify="space-between">
        <div>{menu}</div>
        <ForPlanners>
          <Button size="xs" variant="default" leftSection={<Trash2 size={14} />} onClick={() => naming.remove(named)}>
            Delete the product
          </Button>
        </ForPlanners>
      </Group>
      {naming.dialog}
    </Group>
  );
}
