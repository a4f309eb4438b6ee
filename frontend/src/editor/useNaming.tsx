import { List, Text } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { Dialog } from "../components/Dialog";
import type { Draft } from "./draft/useDraft";
import { deletion, type Named, nameIn, renamed, storedName } from "./names";

const MOST_LISTED = 12;
const VESSELS = ["units", "tanks"];

interface Notice {
  title: string;
  content: ReactNode;
  /** Goes ahead all the same. */
  proceed?: () => void;
}

function Places({ opening, places }: { opening: string; places: string[] }) {
  const distinct = [...new Set(places)];
  return (
    <>
      <Text size="sm">{opening}</Text>
      <List size="sm">
        {distinct.slice(0, MOST_LISTED).map((place) => (
          <List.Item key={place}>{place}</List.Item>
        ))}
        {distinct.length > MOST_LISTED && <List.Item>and {distinct.length - MOST_LISTED} more</List.Item>}
      </List>
    </>
  );
}

/** Renaming and deleting what has a name. Where that cannot simply be done, `dialog` says why. */
export function useNaming(draft: Draft) {
  const [notice, setNotice] = useState<Notice | null>(null);
  const { layouts } = draft;
  const close = () => setNotice(null);

  /** The new name, if it is taken on. */
  function rename(named: Named, typed: string): string | undefined {
    const name = nameIn(typed);
    if (name === named.name) return undefined;
    const rivals = (VESSELS.includes(named.kind) ? VESSELS : [named.kind]).flatMap((kind) =>
      draft.names(kind, named.within ?? undefined),
    );
    const reason = name ? rivals.includes(name) && `The name ${name} is taken.` : "A name cannot be empty.";
    if (reason) setNotice({ title: `${named.name} keeps its name`, content: <Text size="sm">{reason}</Text> });
    else draft.change((edits) => renamed(layouts, edits, named, name));
    return reason ? undefined : name;
  }

  function remove(named: Named) {
    const { dependants, uses } = deletion(layouts, draft.edits, named);
    const plans = draft.plansUsing(named.kind, storedName(layouts, draft.edits, named));
    const places = [...uses, ...plans.map((plan) => `The plan ${plan || "without a name"}`)];
    const proceed = () => {
      draft.change((edits) => deletion(layouts, edits, named).edits);
      close();
    };
    if (places.length) {
      const content = <Places opening="To delete it, first take it out of:" places={places} />;
      setNotice({ title: `${named.name} is in use`, content });
    } else if (dependants.length) {
      const content = <Places opening="These rows are about it, and go with it:" places={dependants} />;
      setNotice({ title: `Delete ${named.name}?`, content, proceed });
    } else proceed();
  }

  const dialog = notice && (
    <Dialog
      title={notice.title}
      action={notice.proceed && { label: "Delete", destroys: true, run: notice.proceed }}
      onClose={close}
    >
      {notice.content}
    </Dialog>
  );
  return { rename, remove, dialog };
}
