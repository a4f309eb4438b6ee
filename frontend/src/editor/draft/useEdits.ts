import { useDebouncedCallback, useWindowEvent } from "@mantine/hooks";
import { useEffect, useMemo, useRef, useState } from "react";
import { noteUnsaved, personalKey, type UnsavedWork } from "../../shell/unsaved";
import { type Edits, isChanged, type StoredSheets, snapshotOf, untouched } from "../sheets";

const MOST_UNDONE = 200;

/** `typingIn` stands for the field that is being typed in, all of whose keystrokes are one step. */
interface History {
  past: Edits[];
  present: Edits;
  future: Edits[];
  typingIn?: string;
}

/** Drafts that are too large for the tab's storage. They last until it is reloaded. */
const overflow = new Map<string, Edits>();

function restored(key: string): Edits | undefined {
  return overflow.get(key) ?? JSON.parse(sessionStorage.getItem(key) ?? "null") ?? undefined;
}

function keep(key: string, edits: Edits | null) {
  overflow.delete(key);
  sessionStorage.removeItem(key);
  try {
    if (edits) sessionStorage.setItem(key, JSON.stringify(edits));
  } catch {
    if (edits) overflow.set(key, edits);
  }
}

/** One user's unsaved edits, which outlive a reload, and the steps that led to them. */
export function useEdits(name: string, { title, address }: UnsavedWork, stored: StoredSheets) {
  const [key] = useState(() => personalKey(name));
  const [history, show] = useState<History>(() => ({
    past: [],
    present: restored(key) ?? untouched(snapshotOf(stored)),
    future: [],
  }));
  // A save goes on across renders, and must see what was typed meanwhile.
  const latest = useRef(history);
  const { past, present, future, typingIn } = history;
  const hasChanges = useMemo(() => isChanged(present), [present]);
  const isUnsaved = hasChanges || typingIn !== undefined;

  useEffect(() => noteUnsaved(name, isUnsaved ? { title, address } : null), [name, title, address, isUnsaved]);

  // Writing a large draft takes a while, so it waits for a pause, or for the page to go.
  const write = useDebouncedCallback(
    () => {
      const edits = latest.current.present;
      keep(key, isChanged(edits) ? edits : null);
    },
    { delay: 400, flushOnUnmount: true },
  );
  useWindowEvent("pagehide", () => write.flush());

  function update(change: (now: History) => History) {
    latest.current = change(latest.current);
    show(latest.current);
    write();
  }

  return {
    edits: present,
    current: () => latest.current.present,
    isChanged: isUnsaved,
    isTyping: typingIn !== undefined,
    canUndo: past.length > 0,
    canRedo: future.length > 0,
    /** A step that can be undone. */
    change: (step: (edits: Edits) => Edits, field?: string) =>
      update((now) => {
        const goesOn = field !== undefined && field === now.typingIn;
        const earlier = goesOn ? now.past : [...now.past.slice(-MOST_UNDONE), now.present];
        return { past: earlier, present: step(now.present), future: [], typingIn: field };
      }),
    /** Says that a field holds text which the edits do not have yet, or with none, that the typing is over. */
    setTyping: (field?: string) => update((now) => ({ ...now, typingIn: field })),
    /** A change that is no step of the planner's. */
    amend: (step: (edits: Edits) => Edits) => update((now) => ({ ...now, present: step(now.present) })),
    /** Goes on from these edits, with nothing to undo. */
    restart: (edits: Edits) => update(({ typingIn }) => ({ past: [], present: edits, future: [], typingIn })),
    undo: () =>
      update((now) => {
        const earlier = now.past.at(-1);
        return earlier ? { past: now.past.slice(0, -1), present: earlier, future: [now.present, ...now.future] } : now;
      }),
    redo: () =>
      update((now) => {
        const [later, ...rest] = now.future;
        return later ? { past: [...now.past, now.present], present: later, future: rest } : now;
      }),
  };
}

export type EditHistory = ReturnType<typeof useEdits>;
