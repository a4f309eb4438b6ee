import type { MappedColumn, MappedSheet } from "../api/types";
import type { Answers } from "../grid/Questions";

/** A topic whose answer is undefined is withdrawn. */
export type AnswerChanges = Record<string, string | undefined>;

export function withChanges(answers: Answers, changes: AnswerChanges): Answers {
  const entries = Object.entries({ ...answers, ...changes });
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => entry[1] !== undefined));
}

/** Withdraws the answers on a sheet's columns, which mean nothing once its table or its header is another. */
export function withoutColumns(answers: Answers, { prefix }: MappedSheet): AnswerChanges {
  const topics = Object.keys(answers).filter((topic) => topic.startsWith(prefix));
  const ofColumns = topics.filter((topic) => /^(column|skip|keep|only):/.test(topic.slice(prefix.length)));
  return Object.fromEntries(ofColumns.map((topic) => [topic, undefined]));
}

/** Gives a column a meaning, and takes it from any column that was given it before. */
export function withMeaning(sheet: MappedSheet, column: MappedColumn, meaning: string): AnswerChanges {
  const isShared = ["ignore", "times", "period", "attribute"].includes(meaning);
  const holders = sheet.columns.filter((other) => !isShared && other.is_answered && other.meaning === meaning);
  const topic = (of: MappedColumn) => `${sheet.prefix}column:${of.topic}`;
  return { ...Object.fromEntries(holders.map((other) => [topic(other), "ignore"])), [topic(column)]: meaning };
}

/** The filter that keeps the rows with these values. What it says of values that this file lacks still holds. */
export function withKept(
  sheet: MappedSheet,
  column: MappedColumn,
  kept: string[],
  keepsOthers: boolean,
): AnswerChanges {
  const present = column.values.map(({ text }) => text);
  const answerOn = (kind: string, values: string[]) => {
    const earlier = (sheet.answers[`${kind}:${column.topic}`] ?? "").split("|");
    const absent = earlier.filter((text) => text && !present.some((each) => each.replaceAll("|", "") === text));
    return [...absent, ...values.map((text) => text.replaceAll("|", ""))].join("|");
  };
  const left = present.filter((text) => !kept.includes(text));
  return {
    [`${sheet.prefix}skip:${column.topic}`]: answerOn("skip", left),
    [`${sheet.prefix}keep:${column.topic}`]: keepsOthers && column.meaning === "status" ? answerOn("keep", kept) : "",
    [`${sheet.prefix}only:${column.topic}`]: keepsOthers ? "" : answerOn("only", kept),
  };
}

/** An answer is cut at its first =, so no topic holds one. */
export function codeTopic(code: string): string {
  return `product:${code.replaceAll("=", "")}`;
}

export function isBeforeToday(start: string): boolean {
  return start.slice(0, 10) < new Date().toLocaleDateString("sv-SE");
}

const HINT =
  / \((?:(?:hidden|struck|unnumbered|amounts|due_days|encoding|start)=[^()]*|column:.*=setup|--plant [^()]*)\)(?=[.,:]| and |$)/g;

/** The server names in brackets the answer that would change what it did. This page has a control for each. */
export function withoutHints(text: string): string {
  return text.replace(HINT, "");
}

/** Whether an error's hint is to name a plant. */
export function needsPlant(text: string): boolean {
  return /\(--plant [^()]*\)$/.test(text);
}
