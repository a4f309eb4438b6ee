import { ColorSwatch, Group, Text } from "@mantine/core";

/** A product's or process's name, with the colour it has in the charts. */
export function Named({ name, colour }: { name: string; colour: string }) {
  return (
    <Group gap="xs" wrap="nowrap">
      <ColorSwatch color={colour} size={12} radius={3} withShadow={false} style={{ flex: "none" }} />
      <Text size="sm" fw={500} lineClamp={2} title={name} style={{ overflowWrap: "anywhere" }}>
        {name}
      </Text>
    </Group>
  );
}
