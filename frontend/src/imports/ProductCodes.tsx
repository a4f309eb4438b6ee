import { Button, Group, Select, Table, Text } from "@mantine/core";
import type { Preview } from "../api/types";
import { Section } from "../components/Section";
import { counted } from "../format/text";
import { type AnswerChanges, codeTopic } from "./answers";

const LEAVE_OUT = "-";

/** In an answer, quotation marks keep a name exactly as it is. */
const spelt = (name: string) => (/^["\s]|\s$|^-$/.test(name) ? `"${name.replaceAll('"', '""')}"` : name);

/** The codes that are no product's name, each with the product that it stands for. */
export function ProductCodes({ preview, onChange }: { preview: Preview; onChange: (changes: AnswerChanges) => void }) {
  const { codes, products } = preview;
  const open = codes.filter(({ product }) => !product);
  const data = [
    { value: LEAVE_OUT, label: "Leave its rows out" },
    ...products.map((name) => ({ value: spelt(name), label: name })),
  ];
  const leaveOut = open.length > 1 && (
    <Button
      size="xs"
      variant="default"
      onClick={() => onChange(Object.fromEntries(open.map(({ text }) => [codeTopic(text), LEAVE_OUT])))}
    >
      Leave out all {open.length} that have no match
    </Button>
  );
  const hint = open.length ? `${counted(open.length, "code")} to match to the plant's products` : "All are matched";
  return (
    <Section title="Product codes" hint={hint} actions={leaveOut}>
      <Table.ScrollContainer minWidth={560} maxHeight={340} type="native">
        <Table aria-label="Product codes" verticalSpacing={4} layout="fixed" fz="sm">
          <Table.Thead>
            <Table.Tr>
              <Table.Th w="30%">In the file</Table.Th>
              <Table.Th w={90}>Rows</Table.Th>
              <Table.Th>Product</Table.Th>
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {codes.map(({ text, description, rows, product, suggestion, is_saved }) => (
              <Table.Tr key={text} bg={product ? undefined : "orange.0"}>
                <Table.Td style={{ overflowWrap: "anywhere" }}>
                  {text}
                  <Text span inherit c="dimmed" ml={8}>
                    {description}
                  </Text>
                </Table.Td>
                <Table.Td>{rows}</Table.Td>
                <Table.Td>
                  <Group gap="xs">
                    <Select
                      size="xs"
                      w={240}
                      searchable
                      limit={50}
                      allowDeselect={false}
                      placeholder="Choose…"
                      aria-label={`Product for ${text}`}
                      data={data}
                      value={product === LEAVE_OUT ? product : product && spelt(product)}
                      onChange={(name) => name && onChange({ [codeTopic(text)]: name })}
                    />
                    {!product && suggestion && (
                      <Button
                        size="compact-xs"
                        variant="subtle"
                        onClick={() => onChange({ [codeTopic(text)]: spelt(suggestion) })}
                      >
                        Use {suggestion}
                      </Button>
                    )}
                    {is_saved && (
                      <Text size="xs" c="dimmed">
                        as saved
                      </Text>
                    )}
                  </Group>
                </Table.Td>
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      </Table.ScrollContainer>
    </Section>
  );
}
