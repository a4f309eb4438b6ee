import { useDebouncedValue, useSessionStorage } from "@mantine/hooks";
import { useMutation, useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { answer, api, ifMatch, queries, refusedWith } from "../api/client";
import { methodsQuery } from "../api/queries";
import type { Plan, Problem, StoredPlan } from "../api/types";

/** The message for the field at a JSON Pointer, if it has an error. */
export type ErrorAt = (pointer: string) => string | undefined;

export interface Editing<P> {
  problem: P;
  change: (keys: Partial<P>) => void;
  errorAt: ErrorAt;
}

/** Unsaved edits to a plan. They outlive a reload, and the server checks them as they are typed. */
export function useDraft(stored: StoredPlan, saved: Problem) {
  const [draft, setDraft] = useSessionStorage<{ version: number; document: Plan } | null>({
    key: `draft of ${stored.id}`,
    defaultValue: null,
    getInitialValueInEffect: false,
  });
  const problem = useMemo(() => ({ ...saved, ...draft?.document }) as Problem, [saved, draft]);
  const [settled] = useDebouncedValue(problem, 300);
  const methods = useQuery(methodsQuery(settled));
  const refusal = refusedWith(methods.error, 422) ? methods.error : null;

  const save = useMutation({
    mutationFn: async (overwrite: boolean) => {
      if (!draft) return;
      const path = { plant_id: stored.plant_id, plan_id: stored.id };
      const header = overwrite ? { "If-Match": "*" } : ifMatch(draft.version);
      const { version } = await answer(
        api.PUT("/api/v1/plants/{plant_id}/plans/{plan_id}", { params: { path, header }, body: draft.document }),
      );
      await queries.invalidateQueries({ queryKey: ["plants", stored.plant_id] });
      // What was typed during the request is still unsaved.
      setDraft((last) => (!last || JSON.stringify(last) === JSON.stringify(draft) ? null : { ...last, version }));
    },
  });

  return {
    problem,
    methods,
    refusal,
    save,
    isChanged: draft !== null,
    errorAt: (pointer: string) => refusal?.errors.find((error) => error.pointer === pointer)?.detail,
    change(keys: object) {
      save.reset();
      setDraft((last) => ({
        version: last?.version ?? stored.version,
        document: { ...(last ?? stored).document, ...keys },
      }));
    },
    discard() {
      save.reset();
      setDraft(null);
      void queries.invalidateQueries({ queryKey: ["plants", stored.plant_id] });
    },
  };
}

export type Draft = ReturnType<typeof useDraft>;
