import { queryOptions } from "@tanstack/react-query";
import { answer, api, ifMatch } from "../../api/client";
import type { components } from "../../api/schema";
import { type Edits, mapSheets } from "../sheets";

/** What is edited: a plant, or one of its plans. */
export interface Subject {
  plantId: string;
  planId?: string;
}

const paramsOf = ({ plantId, planId }: Subject) => ({ path: { plant_id: plantId }, query: { plan_id: planId } });

function bodyOf({ sheets, renamings, answers }: Edits) {
  const rows = mapSheets(sheets, (listed) => listed.map(({ cells, unread }) => ({ cells, unread })));
  return { rows, renamings, answers };
}

export const sheetsQuery = (subject: Subject) =>
  queryOptions({
    queryKey: ["plants", subject.plantId, "sheets", subject.planId],
    queryFn: () => answer(api.GET("/api/v1/plants/{plant_id}/sheets", { params: paramsOf(subject) })),
    // A page must not open on rows from before an import.
    gcTime: 0,
  });

export function fetchVersion(subject: Subject) {
  return answer(api.GET("/api/v1/plants/{plant_id}/sheets/version", { params: paramsOf(subject) }));
}

export function checkEdits(subject: Subject, edits: Edits) {
  return answer(api.POST("/api/v1/plants/{plant_id}/sheets/check", { params: paramsOf(subject), body: bodyOf(edits) }));
}

export function saveEdits(subject: Subject, edits: Edits) {
  const params = { ...paramsOf(subject), header: ifMatch(edits.base.version) };
  return answer(api.PUT("/api/v1/plants/{plant_id}/sheets", { params, body: bodyOf(edits) }));
}

export function readPasted(subject: Subject, body: components["schemas"]["PastedBlock"]) {
  return answer(api.POST("/api/v1/plants/{plant_id}/sheets/paste", { params: paramsOf(subject), body }));
}
