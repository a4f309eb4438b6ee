import { useEffect, useRef } from "react";

/** Starts the page afresh when someone else signs in, here or in another tab, so that they inherit no unsaved work. */
export function useSameUser(name: string | undefined) {
  const first = useRef(name);
  first.current ??= name;
  const isSame = name === undefined || name === first.current;
  useEffect(() => {
    if (isSame) return;
    sessionStorage.clear();
    location.reload();
  }, [isSame]);
  return isSame;
}
