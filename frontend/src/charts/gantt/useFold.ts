import { useLocalStorage } from "@mantine/hooks";
import { useMemo } from "react";
import type { Gantt } from "../../api/types";
import { type Folding, foldingOf, UNFOLDED } from "./folding";

/** `folding` is there while closed time is folded away. */
export interface Fold {
  folding?: Folding;
  choose: (isFolded: boolean) => void;
}

/** Whether to fold a chart's closed time, which the browser remembers. Nothing if the chart has none. */
export function useFold(gantt: Gantt, byDefault: boolean): Fold | undefined {
  const [chosen, choose] = useLocalStorage<boolean | null>({
    key: "fold closed time",
    defaultValue: null,
    getInitialValueInEffect: false,
  });
  const folding = useMemo(() => {
    const stretches = (gantt.closed ?? []).map(({ start, end }) => [start, end] as const);
    return foldingOf(stretches, gantt.end - (gantt.start ?? 0));
  }, [gantt]);
  if (folding === UNFOLDED) return undefined;
  return { folding: (chosen ?? byDefault) ? folding : undefined, choose };
}
