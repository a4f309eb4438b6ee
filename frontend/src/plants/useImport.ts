import { useMutation } from "@tanstack/react-query";
import { useNavigate } from "react-router";
import { answer, api } from "../api/client";

export function planAddress(plantId: string, planId: string): string {
  return `/plants/${plantId}/plans/${planId}`;
}

export function useOpenExample() {
  const navigate = useNavigate();
  return useMutation({
    mutationFn: (example_id: string) =>
      answer(api.POST("/api/v1/examples/{example_id}/open", { params: { path: { example_id } } })),
    onSuccess: ({ plant, plan }) => navigate(planAddress(plant.id, plan.id)),
  });
}
