import { expect, test } from "vitest";
import { withOutputs } from "./renaming";

const process = { name: "P", unit: "R", duration: 2, produces: { A: 1, B: 1 }, ready: { B: 1 } };

test("the time of an output stays with it, follows its replacement, and goes when it goes", () => {
  expect(withOutputs(process, { A: 1, B: 3, C: 1 }).ready).toEqual({ B: 1 });
  expect(withOutputs(process, { A: 1, C: 1 }).ready).toEqual({ C: 1 });
  expect(withOutputs(process, { C: 1, B: 1 }).ready).toEqual({ B: 1 });
  expect(withOutputs(process, { A: 1 }).ready).toBeUndefined();
});
