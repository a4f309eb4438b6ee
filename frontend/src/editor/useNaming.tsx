import { List, Text } from "@mantine/core";
import { type ReactNode, useState } from "react";
import type { StoredPlan } from "../api/types";
import { Dialog } from "../components/Dialog";
import { firstCells, productNames, type Section, unquoted, usesOf, without } from "./tables";
import type { PlantDraft } from "./usePlantDraft";

const MOST_LISTED = 12;

function namesUsedBy({ document }: StoredPlan, section: Section): (string | undefined)[] {
  if (document.kind === "mix") return section === "units" ? document.processes.map(({ unit }) => unit) : [];
  return section === "products" ? document.orders.map(({ product }) => product) : [];
}

/** Renaming and deleting units, tanks and products. Where one cannot be done, `dialog` says why. */
export function useNaming(draft: PlantDraft, plans: StoredPlan[]) {
  const [refusal, setRefusal] = useState<{ title: string; reason: ReactNode } | null>(null);
  const { tables, columns, renamings } = draft;
  const nameNow = (section: Section, saved?: string) =>
    renamings.reduce((name, each) => (each.section === section && each.old === name ? each.new : name), saved);

  function rename(section: Section, old: string, typed: string): boolean {
    const name = typed.trim();
    const taken = section === "products" ? productNames(tables) : firstCells([...tables.Units, ...tables.Tanks]);
    const reason = name ? taken.includes(name) && `The name ${name} is taken.` : "A name cannot be empty.";
    if (name === old) return false;
    if (reason) setRefusal({ title: `${old} keeps its name`, reason: <Text size="sm">{reason}</Text> });
    else draft.rename({ section, old, new: name });
    return !reason;
  }

  function remove(section: Section, name: string) {
    const using = plans.filter((plan) =>
      namesUsedBy(plan, section).some((used) => nameNow(section, used) === unquoted(name)),
    );
    const uses = usesOf(tables, columns, section, name);
    uses.push(...using.map(({ document }) => `The plan ${document.name || "without a name"}`));
    if (!uses.length) return draft.changeTables((now) => without(now, columns, section, name));
    const reason = (
      <>
        <Text size="sm">To delete it, first take it out of:</Text>
        <List size="sm">
          {[...new Set(uses)].slice(0, MOST_LISTED).map((use) => (
            <List.Item key={use}>{use}</List.Item>
          ))}
          {uses.length > MOST_LISTED && <List.Item>and {uses.length - MOST_LISTED} more</List.Item>}
        </List>
      </>
    );
    setRefusal({ title: `${name} is in use`, reason });
  }

  const dialog = refusal && (
    <Dialog title={refusal.title} onClose={() => setRefusal(null)}>
      {refusal.reason}
    </Dialog>
  );
  return { rename, remove, dialog };
}

export type Naming = ReturnType<typeof useNaming>;
