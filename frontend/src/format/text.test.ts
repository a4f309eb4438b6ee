import { expect, test } from "vitest";
import { escaped, percent, shown } from "./text";

test("markup and templates in a name stay text", () => {
  expect(escaped("<b>R&D</b> %{x}")).toBe("&lt;b&gt;R&amp;D&lt;/b&gt; &#37;{x}");
});

test("numbers hide floating-point noise", () => {
  expect(shown(7740)).toBe("7,740");
  expect(shown(0.1 + 0.2)).toBe("0.3");
});

test("a small gap is never shown as none", () => {
  expect([0, 0.00002, 0.034, 0.54].map(percent)).toEqual(["0%", "under 0.1%", "3.4%", "54%"]);
});
