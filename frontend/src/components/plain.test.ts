import { expect, test } from "vitest";
import { plainCell, plainMessage } from "./plain";

test.each([
  ['units[0].shifts (unit "R1")', 'Unit "R1", shifts'],
  ['orders[2].product (plan "Week 9 (old)")', 'Plan "Week 9 (old)", order 3, product'],
  ['products[0].tasks[1].units.R 1 (product "A", task "mix")', 'Product "A", task "mix", units, R 1'],
  ['sheet "Orders", row 2, column F (Due)', "Orders, row 2, Due"],
  ["time_limit", "Time limit"],
  ["line 2, column 5", "line 2, column 5"],
])("%s is %s", (place, plain) => expect(plainCell(place)).toBe(plain));

test("a key becomes a heading, and a name stays as it is", () => {
  expect(plainMessage('product "a_b" needs a "batch_size"')).toBe('product "a_b" needs a Batch size');
});
