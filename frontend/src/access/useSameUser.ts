import { useEffect, useRef } from "react";
import { forgetSharedWork } from "../shell/unsaved";

const LAST_USER = "last user";

/** Starts the page afresh when someone else signs in, here or in another tab, so that they inherit no unsaved work. */
export function useSameUser(name: string | undefined) {
  // The tab's storage outlives a reload, and so must the memory of whose it is.
  const first = useRef(sessionStorage.getItem(LAST_USER) ?? name);
  first.current ??= name;
  const isSame = name === undefined || name === first.current;
  useEffect(() => {
    if (name === undefined) return;
    if (!isSame) forgetSharedWork();
    sessionStorage.setItem(LAST_USER, name);
    if (!isSame) location.reload();
  }, [name, isSame]);
  return isSame;
}
