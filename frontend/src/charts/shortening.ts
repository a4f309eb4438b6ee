const ELLIPSIS = "…";

/** How many letters of the usual width a text takes. Some capitals, and the letters of East Asia, take more. */
export function breadth(text: string): number {
  const broad = text.match(/[MWmw@%]|[\u{2e80}-\u{10ffff}]/gu)?.length ?? 0;
  const capitals = text.match(/[A-LN-VX-Z]/g)?.length ?? 0;
  return Math.max(text.length, 0.9 * text.length + 0.8 * broad + 0.3 * capitals);
}

function sharedLetters(first: string[], second: string[] = []): number {
  let count = 0;
  while (count < first.length && first[count] === second[count]) count += 1;
  return count;
}

/** The start of a name, and the part from just before the letter at which it leaves its nearest neighbour. */
function aroundDifference(name: string[], differsAt: number, letters: number): string {
  if (differsAt < letters - 3) return name.slice(0, letters - 1).join("") + ELLIPSIS;
  const head = Math.floor(letters / 3);
  const room = letters - head - 1;
  const ending = name.length - room;
  const from = Math.max(head, differsAt >= ending ? ending : differsAt - Math.floor(room / 3));
  const rest = name.slice(from);
  const tail = rest.length > room ? [...rest.slice(0, room - 1), ELLIPSIS] : rest;
  return [...name.slice(0, head), ELLIPSIS, ...tail].join("");
}

/** Cuts each of these names to about `letters`, keeping the part that tells it from the others. */
export function shortening(names: Iterable<string>, letters: number): (name: string) => string {
  const sorted = [...new Set(names)].sort();
  const spelt = sorted.map((name) => [...name]);
  const taken = new Set(sorted.filter((_, at) => (spelt[at]?.length ?? 0) <= letters));
  const short = new Map<string, string>();
  spelt.forEach((name, at) => {
    if (name.length <= letters) return;
    const differsAt = Math.max(sharedLetters(name, spelt[at - 1]), sharedLetters(name, spelt[at + 1]));
    const cut = aroundDifference(name, differsAt, letters);
    let label = cut;
    for (let count = 2; taken.has(label); count += 1) {
      label = `${[...cut].slice(0, letters - 4).join("")}${ELLIPSIS}(${count})`;
    }
    taken.add(label);
    short.set(name.join(""), label);
  });
  return (name) => short.get(name) ?? name;
}

/** Lines of at most `letters`, broken at spaces where there are any. */
export function wrapped(text: string, letters: number): string[] {
  const lines: string[] = [];
  let rest = [...text];
  while (rest.length > letters) {
    const space = rest.lastIndexOf(" ", letters);
    const end = space > 0 ? space : letters;
    lines.push(rest.slice(0, end).join(""));
    rest = rest.slice(end + Number(space > 0));
  }
  return [...lines, rest.join("")];
}
