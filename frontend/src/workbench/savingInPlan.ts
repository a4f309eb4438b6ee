import { answer, api, ifMatch, queries } from "../api/client";
import type { Breakdown, Order } from "../api/types";
import { type Clock, instantAt, localDate, timeOf, unitLength } from "../charts/time";
import type { InPlan } from "./history";
import { isRush } from "./rush";

export interface PlanPath {
  plant_id: string;
  plan_id: string;
}

/** A date outlasts a change of the plan's start, which a number would not. */
function lasting(clock: Clock, time: number): number | string {
  if (!clock.origin) return time;
  const local = localDate(clock, time);
  // Around a change of the clocks a local time may exist twice.
  const isPlain = [-1, 1].every((days) => {
    const day = (days * 86_400_000) / unitLength(clock);
    return localDate(clock, time + day).slice(11) === local.slice(11);
  });
  return isPlain && timeOf(clock, local) === time ? local : new Date(instantAt(clock, time)).toISOString();
}

/** As the plan holds it. The rescheduled problem has the same, so that the two are seen to agree. */
export function withDates(clock: Clock, order: Order): Order {
  const dated = (time: Order["due"]) => (typeof time === "number" ? lasting(clock, time) : undefined);
  return { ...order, due: dated(order.due), deadline: dated(order.deadline) };
}

/** Put these in the place of what was saved earlier. Doing it again changes nothing more. */
export async function saveInPlan(path: PlanPath, clock: Clock, wanted: InPlan, earlier?: InPlan) {
  try {
    await saveOrders(path, clock, wanted.orders, earlier?.orders ?? []);
    await saveBreakdowns(path.plant_id, clock, wanted.breakdowns, earlier?.breakdowns ?? []);
  } finally {
    void queries.invalidateQueries({ queryKey: ["plants", path.plant_id] });
  }
}

async function saveOrders(path: PlanPath, clock: Clock, wanted: Order[], earlier: Order[]) {
  if (!wanted.length && !earlier.length) return;
  const { document } = await answer(api.GET("/api/v1/plants/{plant_id}/plans/{plan_id}", { params: { path } }));
  const stored = new Map(("orders" in document ? document.orders : []).map((order) => [order.id, order]));
  for (const { id, product } of wanted) {
    const other = stored.get(id);
    if (other && !earlier.some((each) => each.id === id) && !(isRush(other) && other.product === product)) {
      throw new Error(`The plan already has an order ${id}. Remove the rush order, and add it under another number.`);
    }
  }
  const remove = earlier.flatMap(({ id }) =>
    id && stored.has(id) && !wanted.some((each) => each.id === id) ? id : [],
  );
  const body = { orders: wanted.map((order) => withDates(clock, order)), remove };
  const changed = await answer(
    api.POST("/api/v1/plants/{plant_id}/plans/{plan_id}/orders", { params: { path }, body }),
  );
  if (changed.ignored?.length) throw new Error(changed.ignored.join(" "));
}

async function saveBreakdowns(plant_id: string, clock: Clock, wanted: Breakdown[], earlier: Breakdown[]) {
  const windowsOn = (name: string, breakdowns: Breakdown[]) =>
    breakdowns
      .filter(({ unit }) => unit === name)
      .map(({ start, end }) => ({ start: lasting(clock, start), end: lasting(clock, end) }));
  const text = ({ start, end }: { start: unknown; end: unknown }) => `${start} ${end}`;
  for (const name of new Set([...wanted, ...earlier].map(({ unit }) => unit))) {
    const params = { path: { plant_id }, query: { limit: 1000 } };
    const { items } = await answer(api.GET("/api/v1/plants/{plant_id}/units", { params }));
    const unit = items.find(({ document }) => document.name === name);
    const added = new Map(windowsOn(name, wanted).map((window) => [text(window), window]));
    if (!unit && added.size) throw new Error(`The plant no longer has a unit ${name}.`);
    if (!unit) continue;
    const replaced = new Set([...added.keys(), ...windowsOn(name, earlier).map(text)]);
    const others = (unit.document.downtime ?? []).filter((window) => !replaced.has(text(window)));
    await answer(
      api.PUT("/api/v1/plants/{plant_id}/units/{id}", {
        params: { path: { plant_id, id: unit.id }, header: ifMatch(unit.version) },
        body: { ...unit.document, downtime: [...others, ...added.values()] },
      }),
    );
  }
}
