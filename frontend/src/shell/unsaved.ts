import { useEffect } from "react";
import { IDENTITY_KEY, queries } from "../api/client";
import type { Identity } from "../api/types";

/** Work that lives only in this browser tab, and the page on which it can be saved. */
export interface UnsavedWork {
  title: string;
  address: string;
}

const PERSONAL = "kept for ";
const LIST = "unsaved work";
const DOWNLOAD_MS = 1000;

/** A key of the tab's storage that only the signed-in user's pages read. It outlasts another user's visit. */
export function personalKey(key: string): string {
  return `${PERSONAL}${JSON.stringify(queries.getQueryData<Identity>(IDENTITY_KEY)?.name ?? "")}: ${key}`;
}

/** Empties the tab's storage, but for what is kept for single users. */
export function forgetSharedWork() {
  for (const key of Object.keys(sessionStorage)) if (!key.startsWith(PERSONAL)) sessionStorage.removeItem(key);
}

function workUnder(listKey: string): Record<string, UnsavedWork> {
  return JSON.parse(sessionStorage.getItem(listKey) ?? "{}");
}

/** Have signing out and closing the tab warn of this work, or with null, no longer. */
export function noteUnsaved(key: string, work: UnsavedWork | null) {
  const { [key]: _earlier, ...others } = workUnder(personalKey(LIST));
  sessionStorage.setItem(personalKey(LIST), JSON.stringify(work ? { ...others, [key]: work } : others));
}

export function unsavedWork(): UnsavedWork[] {
  return Object.values(workUnder(personalKey(LIST)));
}

/** Drops the unsaved work on a page that is deleted, and on the pages below it. */
export function forgetWorkAt(address: string) {
  for (const [key, work] of Object.entries(workUnder(personalKey(LIST)))) {
    if (!work.address.startsWith(address)) continue;
    noteUnsaved(key, null);
    sessionStorage.removeItem(personalKey(key));
  }
}

/** Has the browser ask before the tab closes, on whichever page the work was left, and after a sign-in has ended too. */
export function useWarningOnClosing(user: string | undefined) {
  useEffect(() => {
    let downloadedAt = Number.NEGATIVE_INFINITY;
    // A link to a download looks like leaving until its answer comes.
    const noteDownload = ({ target, timeStamp }: MouseEvent) => {
      if (target instanceof Element && target.closest('a[href^="/api/"]')) downloadedAt = timeStamp;
    };
    const warn = (event: BeforeUnloadEvent) => {
      const lists = user ? [personalKey(LIST)] : Object.keys(sessionStorage).filter((key) => key.endsWith(LIST));
      const hasWork = lists.some((key) => Object.keys(workUnder(key)).length > 0);
      if (hasWork && event.timeStamp - downloadedAt > DOWNLOAD_MS) event.preventDefault();
    };
    const listening = new AbortController();
    addEventListener("click", noteDownload, { signal: listening.signal });
    addEventListener("beforeunload", warn, { signal: listening.signal });
    return () => listening.abort();
  }, [user]);
}
