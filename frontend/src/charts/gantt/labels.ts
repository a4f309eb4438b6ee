import type { Gantt, GanttOperation } from "../../api/types";
import { escaped, rounded, shown } from "../../format/text";
import { breadth, shortening } from "../shortening";
import { orderOf } from "./orders";
import { batchName, batchTitle } from "./wording";

// Generous widths for a letter at the labels' sizes.
const LETTER_PIXELS = 6.6;
const UPRIGHT_LETTER_PIXELS = 5.4;
const LINE_PIXELS = 13;
const NARROWEST_UPRIGHT = 9;
const CUTS = [32, 20, 12];

/** An `upright` label runs from the foot of its bar to the top. */
export interface Label {
  text: string;
  upright?: boolean;
}

function sizedLabels(process: string, unit: string, size: number): string[] {
  // The row already names the unit.
  const name = process.endsWith(` in ${unit}`) ? process.slice(0, -` in ${unit}`.length) : process;
  const whole = size < 10 ? rounded(size) : shown(Math.round(size));
  return [`${name} · ${rounded(size)}`, rounded(size), whole];
}

/** For each order whose id ends in a number that no other's does, that number: 1003 for SO-1003. */
function orderNumbers(names: string[]): Map<string, string> {
  const byNumber = Map.groupBy(names, (name) => name.match(/(?<![#\d])\d+$/)?.[0] ?? "");
  return new Map(
    [...byNumber].flatMap(([number, [name, other]]) => (number && name && !other ? [[name, number]] : [])),
  );
}

/** Gives the fullest label that fits inside a bar of this size, so that labels never touch. */
export function labelling(gantt: Gantt): (operation: GanttOperation, width: number, height: number) => Label {
  const owners = gantt.orders?.length ? gantt.orders.map(({ name }) => name) : gantt.products;
  const numbers = orderNumbers(gantt.orders?.map(({ name }) => name) ?? []);
  const cuts = CUTS.map((letters) => shortening(owners, letters));

  function candidates(operation: GanttOperation): string[] {
    const { product, task, unit, size, batch } = operation;
    if (size != null && !task) return sizedLabels(product, unit, size);
    const name = batchName(operation);
    const title = batchTitle(operation);
    const order = orderOf(gantt, operation);
    const owner = order?.name ?? product;
    // What follows the order in the batch's name, which an order of one batch can do without.
    const within = name.startsWith(owner) ? name.slice(owner.length) : ` #${batch}`;
    const needed = order && order.first_batch === order.last_batch ? "" : within;
    const number = numbers.get(owner);
    return [
      ...(task.length > 2 ? [`${title} · ${task}`] : []),
      title,
      ...(title === name ? [] : [`${name}\n${product}`]),
      name,
      owner + needed,
      ...(number ? [number + needed, number] : cuts.map((cut) => cut(owner) + needed)),
      // An order with no id would read like a batch's number.
      owner.startsWith(`${product}#`) ? product : owner,
    ];
  }

  return (operation, width, height) => {
    if (width < NARROWEST_UPRIGHT) return { text: "" };
    const labels = candidates(operation).map((label) => label.split("\n"));
    const level = labels.find(
      (lines) =>
        lines.every((line) => breadth(line) * LETTER_PIXELS + 4 <= width) &&
        (lines.length - 1) * 2 * LINE_PIXELS <= height,
    );
    if (level) return { text: level.map(escaped).join("<br>") };
    const upright = labels.find(([line = "", more]) => !more && line.length * UPRIGHT_LETTER_PIXELS <= height);
    return { text: escaped(upright?.[0] ?? ""), upright: Boolean(upright) };
  };
}
