import { expect, test } from "vitest";
import { gathered } from "./gathering";

const changed = (section: string, name: string, detail: string) => ({
  section,
  change: "changed" as const,
  name,
  detail,
});

test("units with the same change share a line", () => {
  const items = [
    changed("units", "Mill 1", "shifts"),
    changed("units", "Mill 2", "downtime"),
    changed("units", "Mill 3", "shifts"),
    changed("orders", "1", "due"),
    changed("orders", "2", "due"),
  ];
  expect(gathered(items).map(({ name }) => name)).toEqual(["Mill 1, Mill 3", "Mill 2", "1", "2"]);
});
