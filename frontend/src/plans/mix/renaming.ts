import type { MixProblem, Process } from "../../api/types";

export type Amounts = Record<string, number>;

export function withKeyRenamed(amounts: Amounts | undefined, from: string, to: string): Amounts {
  return Object.fromEntries(Object.entries(amounts ?? {}).map(([name, amount]) => [name === from ? to : name, amount]));
}

/** The time at which an output is ready goes with it, and follows it when another material takes its place. */
export function withOutputs(process: Process, produces: Amounts): Process {
  const before = Object.keys(process.produces ?? {});
  const after = Object.keys(produces);
  const times = Object.entries(process.ready ?? {}).flatMap(([name, time]) => {
    const successor = before.length === after.length ? after.find((other) => !before.includes(other)) : undefined;
    const kept = after.includes(name) ? name : successor;
    return kept === undefined ? [] : [[kept, time] as const];
  });
  return { ...process, produces, ready: times.length ? Object.fromEntries(times) : undefined };
}

/** A name as one step of a JSON Pointer. */
export function pointerStep(name: string): string {
  return name.replaceAll("~", "~0").replaceAll("/", "~1");
}

/** References follow a rename, unless either name is shared: then it is not clear what they mean. */
function renamed<T extends { name: string }>(items: T[], position: number, name: string) {
  const old = items[position]?.name ?? "";
  const shared = items.some((item, at) => at !== position && (item.name === old || item.name === name));
  return { items: items.map((item, at) => (at === position ? { ...item, name } : item)), old, to: shared ? old : name };
}

export function renameMaterial(problem: MixProblem, position: number, name: string): Partial<MixProblem> {
  const { items: materials, old, to } = renamed(problem.materials, position, name);
  return {
    materials,
    processes: problem.processes.map((process) => ({
      ...process,
      consumes: withKeyRenamed(process.consumes, old, to),
      produces: withKeyRenamed(process.produces, old, to),
      ready: process.ready && withKeyRenamed(process.ready, old, to),
    })),
    shipments: problem.shipments?.map((sent) => (sent.material === old ? { ...sent, material: to } : sent)),
  };
}

export function renameProcess(problem: MixProblem, position: number, name: string): Partial<MixProblem> {
  const { items: processes, old, to } = renamed(problem.processes, position, name);
  const changeovers = problem.changeovers?.map((rule) => ({
    ...rule,
    from: rule.from === old ? to : rule.from,
    to: rule.to === old ? to : rule.to,
  }));
  return { processes, changeovers };
}

/** A process's changeover rules go with it, as they could no longer match anything. */
export function removeProcess(problem: MixProblem, position: number): Partial<MixProblem> {
  const processes = problem.processes.toSpliced(position, 1);
  const exists = (name?: string | null) => name == null || processes.some((process) => process.name === name);
  return { processes, changeovers: problem.changeovers?.filter((rule) => exists(rule.from) && exists(rule.to)) };
}

export function freshName(stem: string, taken: { name: string }[]): string {
  let number = taken.length + 1;
  while (taken.some(({ name }) => name === `${stem} ${number}`)) number += 1;
  return `${stem} ${number}`;
}
