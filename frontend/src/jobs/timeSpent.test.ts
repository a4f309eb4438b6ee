import { expect, test } from "vitest";
import { timeSpent } from "./timeSpent";

test("the time of several attempts is not set against the limit of one", () => {
  expect(timeSpent({ attempt: 1, time_limit: 60 }, 48)).toBe("48 s of 60 s");
  expect(timeSpent({ attempt: 3, time_limit: 8 }, 48)).toBe("48 s over 3 attempts of up to 8 s");
});
