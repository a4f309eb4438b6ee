import { Text } from "@mantine/core";

/** A headline number with its name. */
export function Figure({ label, value, unit }: { label: string; value: string; unit?: string }) {
  return (
    <dl style={{ margin: 0 }}>
      <Text component="dt" size="sm" c="dimmed">
        {label}
      </Text>
      <Text component="dd" aria-label={label} fz={26} fw={650} lh={1.25} m={0}>
        {value}
        {unit && (
          <Text span c="dimmed" size="sm">
            {` ${unit}`}
          </Text>
        )}
      </Text>
    </dl>
  );
}
