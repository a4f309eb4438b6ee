import { useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useNavigate } from "react-router";
import { answer, api, ifMatch, queries } from "../api/client";
import type { PreviewQuestion, Problem, StoredPlan } from "../api/types";
import type { Answers } from "../grid/Questions";
import { planAddress } from "../plants/useImport";

/** The bytes are kept, so that what is imported is what was previewed, whatever becomes of the file. */
export interface Upload {
  id: number;
  name: string;
  content: Blob;
}

/** With no plant, a new one. With no plan, a new one in that plant. */
export interface Destination {
  plantId?: string;
  plan?: StoredPlan;
  orders?: "replace" | "add";
}

/** A file's preview, the answers and corrections given to it, and its import. */
export function useFileImport(upload: Upload, { plantId: plant_id, plan, orders }: Destination) {
  const navigate = useNavigate();
  const [answers, setAnswers] = useState<Answers>({});
  const [answered, setAnswered] = useState<PreviewQuestion[]>([]);
  const query = { file_name: upload.name, answer: Object.entries(answers).map((pair) => pair.join("=")) };
  const file = { body: {} as Problem, bodySerializer: () => upload.content };

  const previewed = { ...query, plant_id, plan_id: plan?.id, orders };
  const preview = useQuery({
    queryKey: ["import-preview", upload.id, previewed],
    queryFn: () => answer(api.POST("/api/v1/import-preview", { params: { query: previewed }, ...file })),
    placeholderData: (last) => last,
    gcTime: 0,
  });

  function send() {
    if (!plant_id) return api.POST("/api/v1/plants/import", { params: { query }, ...file });
    if (!plan) return api.POST("/api/v1/plants/{plant_id}/import", { params: { path: { plant_id }, query }, ...file });
    const params = { path: { plant_id, plan_id: plan.id }, query: { ...query, orders }, header: ifMatch(plan.version) };
    return api.POST("/api/v1/plants/{plant_id}/plans/{plan_id}/import", { params, ...file });
  }

  const save = useMutation({
    mutationFn: () => answer(send()),
    onSuccess: async (stored) => {
      await queries.invalidateQueries({ queryKey: ["plants"], refetchType: "all" });
      await navigate(planAddress(stored.plant.id, stored.plan.id));
    },
    // After a clash, the preview shows the file against the plan as it now is.
    onError: () => Promise.all([queries.invalidateQueries({ queryKey: ["plants"] }), preview.refetch()]),
  });

  const open = preview.data?.questions.filter(({ topic }) => !(topic in answers)) ?? [];
  return {
    preview,
    save,
    answers,
    questions: [...answered, ...open],
    /** The topic is a question's, or the address of a cell to correct. */
    onAnswer(topic: string, answer: string) {
      setAnswered([...answered, ...open.filter((question) => question.topic === topic)]);
      setAnswers({ ...answers, [topic]: answer });
    },
  };
}
