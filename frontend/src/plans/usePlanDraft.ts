import { hashKey, useQuery } from "@tanstack/react-query";
import { useMemo, useState } from "react";
import { methodsQuery } from "../api/queries";
import type { Problem, StoredPlan, StoredPlant } from "../api/types";
import { useDraft } from "../editor/draft/useDraft";
import type { StoredSheets } from "../editor/sheets";
import { planAddress } from "../plants/useImport";

/** A plan's draft, with the problem that it last stood for without an error, and the methods that fit that. */
export function usePlanDraft(plant: StoredPlant, plan: StoredPlan, stored: StoredSheets, saved: Problem) {
  const title = `The plan ${plan.document.name || "without a name"}, of ${plant.document.name}`;
  const draft = useDraft(
    { plantId: plant.id, planId: plan.id },
    { title, address: planAddress(plant.id, plan.id) },
    stored,
  );
  const { findings, errors, questions } = draft.check;
  const [sound, setSound] = useState<object>();
  if (findings && !errors.length && !questions.length && findings.problem !== sound) setSound(findings.problem);
  const problem = draft.isChanged && sound ? (sound as Problem) : saved;
  // A query's key is hashed at each render, which a large problem would make slow.
  const fitting = useMemo(() => {
    const query = methodsQuery(problem);
    return { ...query, queryHash: hashKey(query.queryKey) };
  }, [problem]);
  return { ...draft, problem, methods: useQuery(fitting) };
}

export type PlanDraft = ReturnType<typeof usePlanDraft>;
