import { useMutation } from "@tanstack/react-query";
import { useNavigate } from "react-router";
import { answer, api } from "../api/client";
import type { Imported, Problem } from "../api/types";

export function planAddress(plantId: string, planId: string): string {
  return `/plants/${plantId}/plans/${planId}`;
}

function useImport<T>(mutationFn: (source: T) => Promise<Imported>) {
  const navigate = useNavigate();
  return useMutation({ mutationFn, onSuccess: ({ plant, plan }) => navigate(planAddress(plant.id, plan.id)) });
}

export function useOpenExample() {
  return useImport((example_id: string) =>
    answer(api.POST("/api/v1/examples/{example_id}/open", { params: { path: { example_id } } })),
  );
}

/** The file goes as it is, so that the server reads its encoding and names the line of an error. */
export function useUpload() {
  return useImport((file: File) =>
    answer(api.POST("/api/v1/plants/import", { body: {} as Problem, bodySerializer: () => file })),
  );
}
