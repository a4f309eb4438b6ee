import { useDebouncedValue, useSessionStorage } from "@mantine/hooks";
import { keepPreviousData, queryOptions, useMutation, useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { answer, api, ifMatch, queries } from "../api/client";
import type { PlantSettings, PlantTables, Renaming } from "../api/types";
import type { Answers } from "../grid/Questions";
import { merged, renamed, type TableName, type Tables } from "./tables";

export const tablesQuery = (plant_id: string) =>
  queryOptions({
    queryKey: ["plants", plant_id, "tables"],
    queryFn: () => answer(api.GET("/api/v1/plants/{plant_id}/tables", { params: { path: { plant_id } } })),
  });

interface Typed {
  settings: PlantSettings;
  tables: Tables;
  renamings: Renaming[];
  answers: Answers;
}

/** `base` is what the edits were made to. */
interface Edits {
  base: PlantTables;
  typed: Typed;
}

function untouched(base: PlantTables): Edits {
  return { base, typed: { settings: base.settings, tables: base.tables as Tables, renamings: [], answers: {} } };
}

/** My edits, made again to a newer plant. New names go first, so that a row is still known for the same. */
function rebased({ base, typed }: Edits, newer: PlantTables): Edits {
  const withNewNames = ({ tables, columns }: PlantTables) =>
    typed.renamings.reduce((result, renaming) => renamed(result, columns, renaming), tables as Tables);
  const [before, theirs, tables] = [withNewNames(base), withNewNames(newer), { ...typed.tables }];
  for (const name of Object.keys(tables) as TableName[])
    tables[name] = merged(before[name], tables[name], theirs[name]);
  const setting = <K extends keyof PlantSettings>(key: K) =>
    (typed.settings[key] === base.settings[key] ? newer : typed).settings[key];
  const settings = { name: setting("name"), time_unit: setting("time_unit"), time_zone: setting("time_zone") };
  return { base: newer, typed: { ...typed, settings, tables } };
}

/** Unsaved edits to a plant. They outlive a reload, and the server reads and checks them as they are typed. */
export function usePlantDraft(plant_id: string, stored: PlantTables) {
  const [edits, setEdits] = useSessionStorage<Edits | null>({
    key: `draft of ${plant_id}`,
    defaultValue: null,
    getInitialValueInEffect: false,
  });
  const { typed, base } = useMemo(() => edits ?? untouched(stored), [edits, stored]);
  const [settled] = useDebouncedValue(typed, 300);
  const check = useQuery({
    queryKey: ["table-checks", settled],
    queryFn: () => answer(api.POST("/api/v1/table-checks", { body: settled })),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const refresh = () => queries.invalidateQueries({ queryKey: ["plants"] });

  const save = useMutation({
    mutationFn: async () => {
      const params = { path: { plant_id }, header: ifMatch(base.version) };
      const saved = await answer(api.PUT("/api/v1/plants/{plant_id}/tables", { params, body: typed }));
      await refresh();
      // What was typed during the request is still unsaved.
      setEdits((last) => {
        if (!last || JSON.stringify(last.typed) === JSON.stringify(typed)) return null;
        return { base: saved, typed: { ...last.typed, renamings: last.typed.renamings.slice(typed.renamings.length) } };
      });
    },
  });
  const combine = useMutation({
    mutationFn: async () => {
      const newer = await queries.fetchQuery(tablesQuery(plant_id));
      setEdits((last) => last && rebased(last, newer));
      save.reset();
    },
  });

  function change(update: (typed: Typed) => Partial<Typed>) {
    save.reset();
    setEdits((last) => {
      const { base, typed } = last ?? untouched(stored);
      return { base, typed: { ...typed, ...update(typed) } };
    });
  }

  return {
    ...typed,
    columns: stored.columns,
    check,
    /** Whether `check` is about the tables as they now are. */
    isChecked: settled === typed && !check.isPlaceholderData,
    errors: check.data?.errors ?? [],
    save,
    combine,
    isChanged: edits !== null,
    change,
    changeTables: (update: (tables: Tables) => Partial<Tables>) =>
      change(({ tables }) => ({ tables: { ...tables, ...update(tables) } })),
    rename: (renaming: Renaming) =>
      change(({ tables, renamings }) => ({
        tables: renamed(tables, stored.columns, renaming),
        renamings: [...renamings, renaming],
      })),
    discard() {
      save.reset();
      combine.reset();
      setEdits(null);
      void refresh();
    },
  };
}

export type PlantDraft = ReturnType<typeof usePlantDraft>;
