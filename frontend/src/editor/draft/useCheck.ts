import { useDebouncedValue } from "@mantine/hooks";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useEffect, useMemo } from "react";
import type { components } from "../../api/schema";
import { plainCell, plainMessage } from "../../components/plain";
import { type Edits, freshId, headingOf, type Layout, placeOf } from "../sheets";
import { checkEdits, type Subject } from "./requests";
import type { EditHistory } from "./useEdits";

type Findings = components["schemas"]["SheetFindings"];

/** It stays with its row, wherever that has moved since the check. */
export interface EditError {
  place: string;
  message: string;
  sheet?: string;
  rowId?: string;
  key?: string;
}

/** Answers that hold for what is typed later too. Any other is for the cells that it was asked about. */
const LASTING = ["dates", "start"];

function errorsOf(layouts: Layout[], checked: Edits, { errors }: Findings): EditError[] {
  return errors.map(({ place, detail, sheet, row: at, key }) => {
    const layout = layouts.find(({ name }) => name === sheet);
    const row = layout && checked.sheets[layout.name]?.[at ?? -1];
    const message = plainMessage(detail);
    if (!layout || !row) return { place: plainCell(place), message };
    const cell = [placeOf(layout, row), key && headingOf(layout, key)].filter(Boolean).join(", ");
    return { place: cell, message, sheet: layout.name, rowId: row.id, key: key ?? undefined };
  });
}

/** Each typed value as it was understood, so that the planner sees it, and nothing typed later can change it. */
function speltOut(edits: Edits, { spellings }: Findings): Edits {
  const sheets = { ...edits.sheets };
  for (const [sheet, listed] of Map.groupBy(spellings, (each) => each.sheet)) {
    const rows = [...(sheets[sheet] ?? [])];
    for (const { row: at, key, text } of listed) {
      const row = rows[at];
      if (row)
        rows[at] = { ...row, cells: { ...row.cells, [key]: text }, unread: row.unread?.filter((each) => each !== key) };
    }
    sheets[sheet] = rows;
  }
  const answers = Object.entries(edits.answers).filter(([topic]) => LASTING.includes(topic));
  return { ...edits, sheets, answers: Object.fromEntries(answers) };
}

/** Has the server read the edits as they are typed. */
export function useCheck(subject: Subject, layouts: Layout[], history: EditHistory) {
  const [settled] = useDebouncedValue(history.edits, 250);
  // It stands for the edits in the query's key, which would otherwise be as large as they are.
  const asked = useMemo(() => ({ id: freshId(), edits: settled }), [settled]);
  const query = useQuery({
    queryKey: ["edit-check", asked.id],
    queryFn: async () => ({ checked: asked.edits, findings: await checkEdits(subject, asked.edits) }),
    placeholderData: keepPreviousData,
    structuralSharing: false,
    gcTime: 0,
  });
  const { checked, findings } = query.data ?? {};
  const isCurrent = checked === history.edits;

  useEffect(() => {
    if (!findings?.spellings.length || history.isTyping || checked !== history.current()) return;
    history.amend((edits) => speltOut(edits, findings));
  });

  const errors = useMemo(
    () => (checked && findings ? errorsOf(layouts, checked, findings) : []),
    [layouts, checked, findings],
  );
  const questions = (findings?.questions ?? []).map((each) => ({ ...each, place: plainCell(each.place) }));
  return {
    findings,
    errors,
    questions,
    openQuestions: questions.filter(({ topic }) => !(topic in history.edits.answers)),
    /** Whether all this is about the edits as they now are. */
    isCurrent,
    failure: query.error,
    retry: () => void query.refetch(),
  };
}
