import type { Order } from "../api/types";

const MARK = { name: "priority", text: "rush" };
const TIMES_AS_HEAVY = 10;

export interface Rush {
  id: string;
  product: string;
  batches: number;
  /** Null for one that is wanted at once. */
  due: number | null;
  isFirm: boolean;
}

export function isRush({ attributes }: Order): boolean {
  return attributes?.[MARK.name] === MARK.text;
}

/** It outweighs every ordinary order, and weighs the same as any other rush order. */
export function rushOrder({ due, isFirm, ...order }: Rush, others: Order[], now: number): Order {
  const heaviest = others.reduce((most, other) => (isRush(other) ? most : Math.max(most, other.weight ?? 1)), 1);
  return {
    ...order,
    due: due ?? now,
    ...(due !== null && isFirm && { deadline: due }),
    weight: TIMES_AS_HEAVY * heaviest,
    attributes: { [MARK.name]: MARK.text },
  };
}

/** A plant remembers every order number, so a new one carries the date and the minute. */
export function rushNumber(others: Order[], date = new Date()): string {
  const digits = (...numbers: number[]) => numbers.map((each) => String(each % 100).padStart(2, "0")).join("");
  const day = digits(date.getFullYear(), date.getMonth() + 1, date.getDate());
  const stem = `Rush ${day}-${digits(date.getHours(), date.getMinutes())}`;
  const taken = new Set(others.map(({ id }) => id));
  let id = stem;
  for (let count = 2; taken.has(id); count++) id = `${stem}-${count}`;
  return id;
}
