import { expect, test } from "vitest";
import { confined, dateTicks, localDate, moment, period, surroundings, timeOf } from "./time";

// The clocks in Berlin go from 02:00 to 03:00 on 28 March 2027.
const berlin = { time_unit: "h", origin: "2027-03-27T23:00:00Z", time_zone: "Europe/Berlin" };

test("times are dates at the plant, across a change of the clocks", () => {
  expect(moment(berlin, 1)).toMatch(/28 Mar 01:00$/);
  expect(moment(berlin, 2)).toMatch(/28 Mar 03:00$/);
  expect(moment({ time_unit: "min" }, 7740)).toBe("7,740 min");
});

test("a date is read on the plant's clocks, unless it has an offset", () => {
  const dates = ["2027-03-28T03:00", "2027-03-29", "2027-03-28T03:00Z", "2027-03-28T03:00+02:00"];
  expect(dates.map((date) => timeOf(berlin, date))).toEqual([2, 23, 4, 2]);
  expect(localDate(berlin, timeOf(berlin, "2027-03-28T07:20"))).toBe("2027-03-28T07:20");
});

test("a period names its day once", () => {
  expect(period(berlin, 1, 2)).toMatch(/28 Mar 01:00 – 03:00$/);
  expect(period(berlin, 1, 24)).toMatch(/28 Mar 01:00 – .*29 Mar 01:00$/);
});

test("day ticks fall on local midnight, though one day has 23 hours", () => {
  const inside = dateTicks(berlin, [0, 72], 4).filter(({ time }) => time >= 0 && time <= 72);
  expect(inside.map(({ time }) => time)).toEqual([0, 23, 47, 71]);
});

test("the hour that the clocks skip has no tick", () => {
  const inside = dateTicks(berlin, [0, 3], 4).filter(({ time }) => time >= 0 && time <= 3);
  expect(inside.map(({ text }) => text.slice(-5))).toEqual(["00:00", "01:00", "03:00", "04:00"]);
});

test("a range stays inside the schedule and within the widest view", () => {
  expect(confined([-5, 5], 100)).toEqual([0, 10]);
  expect(confined([95, 105], 100)).toEqual([90, 100]);
  expect(confined([0, 100], 100, 20)).toEqual([40, 60]);
});

test("what is loaded covers the range, and a small pan loads nothing new", () => {
  const loaded = surroundings([1030, 1130]);
  expect(loaded.start).toBeLessThan(1030);
  expect(loaded.end).toBeGreaterThan(1130);
  expect(surroundings([1040, 1140])).toEqual(loaded);
});
