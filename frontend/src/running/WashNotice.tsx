import { Text } from "@mantine/core";
import type { Dispatched, PlantState } from "./data";
import { spoken } from "./moments";
import { batchOf } from "./operations";

/** The changeover that a job needs if it is the next in its unit. `over` is known once the unit is empty. */
export function washBefore(operation: Dispatched, state: PlantState) {
  const vessel = state.vessels.find(({ name }) => name === operation.unit);
  if (!vessel || !Object.hasOwn(vessel.washes, operation.product)) return null;
  const isFull = vessel.condition === "full";
  // A batch that stays in its unit for a further task needs none.
  if (isFull && vessel.batch === batchOf(operation)) return null;
  const time = vessel.washes[operation.product] ?? 0;
  return { after: vessel.product, time, over: isFull || vessel.until === null ? null : vessel.until + time };
}

/** No one reports a wash, so this stands until the job has begun. */
export function WashNotice({ operation, state }: { operation: Dispatched; state: PlantState }) {
  const wash = washBefore(operation, state);
  if (!wash) return null;
  return (
    <Text fz="lg" fw={650} c="brand.9" bg="brand.0" px="xs" py={2} mt={4} w="fit-content" bdrs="sm">
      Wash first: {spoken(state, wash.time)} after {wash.after}
    </Text>
  );
}
