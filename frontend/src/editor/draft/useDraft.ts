import { useWindowEvent } from "@mantine/hooks";
import { useEffect, useState } from "react";
import { useMayPlan } from "../../access/roles";
import type { UnsavedWork } from "../../shell/unsaved";
import { namesOf } from "../names";
import { type Edits, type Layout, type Row, SETTINGS, type StoredSheets, textIn, withTyped } from "../sheets";
import type { Subject } from "./requests";
import { useCheck } from "./useCheck";
import { useEdits } from "./useEdits";
import { useSaving } from "./useSaving";

/** Fields that hold a part of the draft are within this. In any other, Ctrl+Z is the browser's own. */
export const IN_DRAFT = { "data-draft": true };

/** The unsaved edits to a plant, a plan or a mix: kept, checked, undone, merged and saved in one way. */
export function useDraft(subject: Subject, work: UnsavedWork, stored: StoredSheets) {
  const { layouts } = stored;
  const history = useEdits(`draft of ${subject.planId ?? subject.plantId}`, work, stored);
  const check = useCheck(subject, layouts, history);
  const saving = useSaving(subject, stored, history);
  const mayPlan = useMayPlan();
  const { edits } = history;
  const [note, tell] = useState("");

  useEffect(() => {
    if (!history.isChanged) tell("");
  }, [history.isChanged]);

  useWindowEvent("keydown", (event) => {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key) || !mayPlan) return;
    const target = event.target as Element;
    if (target.closest("[role=dialog]") || (target.matches("input, textarea") && !target.closest("[data-draft]")))
      return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) history.redo();
    else history.undo();
  });

  function change(step: (edits: Edits) => Edits, field?: string) {
    if (saving.save.isError) saving.save.reset();
    history.change(step, field);
  }

  const changeRows = (sheet: string, step: (rows: Row[]) => Row[], field?: string) =>
    change((now) => ({ ...now, sheets: { ...now.sheets, [sheet]: step(now.sheets[sheet] ?? []) } }), field);
  const settings = edits.sheets[SETTINGS]?.[0];

  return {
    ...history,
    ...saving,
    subject,
    noun: subject.planId ? "plan" : "plant",
    layouts,
    check,
    /** What the last paste did, and left out. */
    note,
    tell,
    timeUnit: textIn(settings, "time_unit") || stored.time_unit,
    change,
    changeRows,
    layout: (sheet: string) => layouts.find(({ name }) => name === sheet) as Layout,
    rows: (sheet: string) => edits.sheets[sheet] ?? [],
    /** Those that the sheets give, or for a plan, that its plant has. */
    names(kind: string, within?: string): string[] {
      const isOwn = layouts.some(({ columns }) => columns.some(({ defines }) => defines === kind));
      if (isOwn) return namesOf(layouts, edits.sheets, kind, within);
      return stored.names.flatMap((each) => (each.kind === kind ? each.name : []));
    },
    plansUsing: (kind: string, name?: string) =>
      stored.names.find((each) => each.kind === kind && each.name === name)?.plans ?? [],
    setting: (key: string) => settings?.cells[key] ?? "",
    setSetting: (key: string, text: string, field?: string) =>
      changeRows(SETTINGS, (rows) => rows.map((row) => withTyped(row, { [key]: text })), field),
    errorsIn: (...sheets: string[]) => check.errors.filter(({ sheet }) => sheets.includes(sheet ?? "")),
    answer(topic: string, answer: string) {
      if (saving.save.isError) saving.save.reset();
      history.amend((now) => ({ ...now, answers: { ...now.answers, [topic]: answer } }));
    },
  };
}

export type Draft = ReturnType<typeof useDraft>;
