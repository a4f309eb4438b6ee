const SINGULAR: Record<string, string> = { processes: "process" };

const spaced = (key: string) => key.replaceAll("_", " ");
const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

/** The place of an error for a planner: `units[0].shifts (unit "R1")` becomes `Unit "R1", shifts`. */
export function plainPlace(place: string): string {
  const [, path, names = ""] = /^([a-z_]+(?:\[\d+\]|\.[^[]+?)*)(?: \(((?:plan|[a-z]+) ".*)\))?$/.exec(place) ?? [];
  if (!path) return place;
  const unnamed = [...path.matchAll(/([^.[\]]+)(?:\[(\d+)\])?/g)].flatMap(([, key = "", position]) => {
    if (position === undefined) return spaced(key);
    const noun = SINGULAR[key] ?? key.replace(/s$/, "");
    return names.includes(`${noun} "`) ? [] : `${spaced(noun)} ${Number(position) + 1}`;
  });
  return capitalised([names, ...unnamed].filter(Boolean).join(", "));
}

/** The place of a cell in an editor, whose columns have no letters. */
export function plainCell(place: string): string {
  const cell = /^(?:sheet "(.*)", )?(row \d+)(?:, column [A-Z]+ \((.*)\))?$/.exec(place);
  return cell ? cell.slice(1).filter(Boolean).join(", ") : plainPlace(place);
}

/** A message about a document, with the headings that a planner sees in place of its keys. */
export function plainMessage(message: string): string {
  return message
    .replace(/^give either "batches" or "quantity"$/, "give either Batches or Quantity")
    .replace(/the problem's "start" date$/, "the plan's start")
    .replace(/; a number takes no quotation marks$/, "")
    .replace(/\b(a|the|task's) "([a-z_]+)"/g, (_, word: string, key: string) => `${word} ${capitalised(spaced(key))}`);
}
