import { useMutation, useQuery } from "@tanstack/react-query";
import { useEffect, useMemo, useState } from "react";
import { queries, refusedWith } from "../../api/client";
import { WATCHED } from "../../api/queries";
import type { Choices } from "../merge/ledger";
import { type Merged, merge } from "../merge/merge";
import { renamed } from "../names";
import { type Edits, isChanged, type Layout, type StoredSheets, snapshotOf, untouched } from "../sheets";
import { fetchVersion, type Subject, saveEdits, sheetsQuery } from "./requests";
import type { EditHistory } from "./useEdits";

/** A save that waits for the planner to look at what was saved meanwhile. */
export class Overtaken extends Error {}

/** Saving the edits, and joining them to whatever else is saved while they are open. */
export function useSaving(subject: Subject, stored: StoredSheets, history: EditHistory) {
  const { layouts } = stored;
  const { edits } = history;
  const [choices, setChoices] = useState<Choices>({});
  // The merges since the last save that brought something.
  const [combined, setCombined] = useState<Merged["changes"] | null>(null);
  const [isReviewing, setReviewing] = useState(false);
  const refresh = () => queries.invalidateQueries({ queryKey: ["plants"] });

  function adopt({ edits: merged, changes }: Merged, tells: boolean) {
    history.amend(() => merged);
    setChoices({});
    if (!tells || !changes.theirs.length) return;
    setCombined((earlier) => {
      // An undo goes back to before a merge, which is then made again.
      const theirs = new Map(
        [...(earlier?.theirs ?? []), ...changes.theirs].map((each) => [each.place + each.what, each]),
      );
      return { mine: changes.mine, theirs: earlier ? [...theirs.values()] : changes.theirs };
    });
  }

  /** Goes on only if what is stored is what the planner has on the screen. */
  async function catchUp() {
    const newer = await queries.fetchQuery(sheetsQuery(subject));
    const merged = merge(newer.layouts, history.current(), snapshotOf(newer));
    if (!merged.clashes.length) adopt(merged, true);
    if (!merged.changes.theirs.length) return;
    void refresh();
    setReviewing(true);
    throw new Overtaken();
  }

  async function store() {
    const sent = history.current();
    if (!isChanged(sent)) return;
    const saved = await saveEdits(subject, sent);
    const { queryKey } = sheetsQuery(subject);
    await queries.cancelQueries({ queryKey });
    queries.setQueryData(queryKey, saved);
    history.restart(afterSaving(layouts, sent, history.current(), saved));
    setCombined(null);
    await refresh();
  }

  const save = useMutation({
    mutationFn: async () => {
      if ((await fetchVersion(subject)).version !== history.current().base.version) await catchUp();
      try {
        await store();
      } catch (error) {
        if (!refusedWith(error, 412)) throw error;
        await catchUp();
        await store();
      }
    },
  });

  const watched = useQuery({
    queryKey: ["sheets-version", subject.plantId, subject.planId],
    queryFn: () => fetchVersion(subject),
    gcTime: 0,
    retry: false,
    ...WATCHED,
  });
  // biome-ignore lint/correctness/useExhaustiveDependencies: each look at the version is acted on once.
  useEffect(() => {
    if (watched.data && watched.data.version !== stored.version && !save.isPending) void refresh();
  }, [watched.dataUpdatedAt]);

  const newer = useMemo(() => snapshotOf(stored), [stored]);
  // While a save is on its way, what is newer may be that very save.
  const isBehind = edits.base.version !== stored.version && !save.isPending;
  const pending = useMemo(
    () => (isBehind ? merge(layouts, edits, newer, choices) : null),
    [isBehind, layouts, edits, newer, choices],
  );
  useEffect(() => {
    if (pending && !pending.clashes.length && edits === history.current()) adopt(pending, isChanged(edits));
  });

  const clashing = pending?.clashes.length ? pending : null;
  return {
    save,
    /** Whether the plant or the plan has been deleted. */
    isGone: refusedWith(watched.error, 404),
    merging: {
      /** What each side has changed, if there was a merge or one waits for choices. */
      changes: clashing?.changes ?? combined,
      clashes: clashing?.clashes ?? [],
      choices,
      choose: setChoices,
      combine: () => clashing && adopt(clashing, true),
      isReviewing,
      review: setReviewing,
    },
    discard() {
      save.reset();
      setCombined(null);
      setChoices({});
      history.change(() => untouched(newer));
    },
  };
}

/** What was typed while the save was on its way is still unsaved. */
function afterSaving(layouts: Layout[], sent: Edits, now: Edits, saved: StoredSheets): Edits {
  const base = { ...sent.base, sheets: sent.sheets, names: saved.names };
  let since = untouched(base);
  const nameSent = ({ kind, old }: { kind: string; old: string }) =>
    sent.renamings.find((each) => each.kind === kind && each.old === old)?.new ?? old;
  for (const renaming of now.renamings.filter((each) => nameSent(each) !== each.new)) {
    since = renamed(layouts, since, { ...renaming, name: nameSent(renaming) }, renaming.new);
  }
  // Even with nothing typed, the merge keeps each row's id, and with it the focus.
  const { edits } = merge(layouts, { ...since, sheets: now.sheets }, snapshotOf(saved));
  return now.sheets === sent.sheets ? untouched(edits.base) : edits;
}
