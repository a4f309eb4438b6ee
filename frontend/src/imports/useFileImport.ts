import { useMutation, useQuery } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { useNavigate } from "react-router";
import { answer, api, ifMatch, queries } from "../api/client";
import type { PreviewQuestion, Problem, StoredPlan } from "../api/types";
import type { Answers } from "../grid/Questions";
import { planAddress } from "../plants/useImport";
import { type AnswerChanges, isBeforeToday, withChanges } from "./answers";

/** The bytes are kept, so that what is imported is what was previewed, whatever becomes of the file. */
export interface Upload {
  id: number;
  name: string;
  content: Blob;
}

/** With no plant, a new one. With no plan, a new one in that plant, which has the rules of the plan it is `like`. */
export interface Destination {
  plantId?: string;
  plan?: StoredPlan;
  like?: StoredPlan;
  orders?: "replace" | "add";
}

/** The plan's start, if new orders should not keep it because it has passed. */
function passedStart({ plan, orders }: Destination): string | undefined {
  const document = plan?.document;
  if (orders !== "replace" || !document || document.kind === "mix" || !("start" in document)) return undefined;
  return document.start && isBeforeToday(document.start) && !document.reschedule ? document.start : undefined;
}

/** A file's preview, the answers and corrections given to it, and its import. */
export function useFileImport(upload: Upload, destination: Destination) {
  const { plantId: plant_id, plan, like, orders } = destination;
  const navigate = useNavigate();
  const [given, setGiven] = useState<Answers>({});
  const [answered, setAnswered] = useState<PreviewQuestion[]>([]);
  const [usesSaved, setUsesSaved] = useState(true);
  const [remember, setRemember] = useState(true);
  const [isOrderList, setIsOrderList] = useState(false);
  // What the floor has reported counts from the plan's start, which then only the planner may move.
  const reports = useQuery({
    queryKey: ["import-reports", plan?.id],
    queryFn: () => {
      const params = { path: { plant_id: plant_id ?? "", plan_id: plan?.id ?? "" }, query: { limit: 1 } };
      return answer(api.GET("/api/v1/plants/{plant_id}/plans/{plan_id}/actuals", { params }));
    },
    enabled: passedStart(destination) !== undefined,
    gcTime: 0,
  });
  const passed = isOrderList && reports.data?.total === 0 ? passedStart(destination) : undefined;
  const answers: Answers = { ...(passed && { start: "today" }), ...given };
  const query = {
    file_name: upload.name,
    answer: Object.entries(answers).map((pair) => pair.join("=")),
    time_zone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    saved_mapping: usesSaved,
  };
  const file = { body: {} as Problem, bodySerializer: () => upload.content };

  const previewed = { ...query, plant_id, plan_id: plan?.id, like: like?.id, orders };
  const preview = useQuery({
    queryKey: ["import-preview", upload.id, previewed],
    queryFn: () => answer(api.POST("/api/v1/import-preview", { params: { query: previewed }, ...file })),
    placeholderData: (last) => last,
    gcTime: 0,
  });
  const held = preview.data?.mapping.map(({ table }) => table) ?? [];
  const holdsOrders = held.includes("orders") && !held.includes("settings");
  useEffect(() => setIsOrderList(holdsOrders), [holdsOrders]);

  function send() {
    const saving = { ...query, remember };
    if (!plant_id) return api.POST("/api/v1/plants/import", { params: { query: saving }, ...file });
    if (!plan) {
      const params = { path: { plant_id }, query: { ...saving, like: like?.id } };
      return api.POST("/api/v1/plants/{plant_id}/import", { params, ...file });
    }
    const params = {
      path: { plant_id, plan_id: plan.id },
      query: { ...saving, orders },
      header: ifMatch(plan.version),
    };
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

  /** A topic is a question's, one of the mapping, or the address of a cell to correct. */
  function change(changes: AnswerChanges) {
    const next = withChanges(given, changes);
    setAnswered([...answered, ...open].filter(({ topic }) => topic in next));
    setGiven(next);
    save.reset();
  }

  return {
    preview,
    save,
    given,
    answers,
    passedStart: passed,
    questions: open,
    /** The questions that were asked, and whose answers still stand. */
    answered,
    /** What is shown is what would be saved. */
    isCurrent: !preview.isFetching && !reports.isFetching && !preview.isPlaceholderData && isOrderList === holdsOrders,
    change,
    onAnswer: (topic: string, answer: string) => change({ [topic]: answer }),
    remember,
    setRemember,
    usesSaved,
    setUsesSaved,
  };
}
