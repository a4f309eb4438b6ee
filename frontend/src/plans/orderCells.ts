import { useDebouncedValue } from "@mantine/hooks";
import { useQuery } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { answer, api } from "../api/client";
import type { Order, RecipeProblem } from "../api/types";
import type { Answers } from "../grid/Questions";
import type { Editing } from "./useDraft";

const NUMBERS = ["batches", "quantity", "weight"] as const;
const MOMENTS = ["release", "due", "deadline"] as const;
const ISO_DATE = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:[\d.]+)?(Z|[-+]\d\d:?\d\d)?)?$/;

const DAY = /^\d{4}-\d\d-\d\d$/;
const CLOSING: (keyof Order)[] = ["due", "deadline"];

function dayAfter(day: string, days: number): string {
  const date = new Date(Date.parse(day) + days * 86_400_000);
  return Number.isNaN(date.getTime()) ? day : date.toISOString().slice(0, 10);
}

/** A due day alone, or with 24:00, is over at the next midnight. */
function closed(text: string): string {
  const day = text.replace(/T24:00$/, "");
  return DAY.test(day) && dayAfter(day, 0) === day && dayAfter(day, 1) !== day ? `${dayAfter(day, 1)}T00:00` : text;
}

export function cellText(order: Order, key: keyof Order): string {
  const text = String(order[key] ?? "");
  if (key === "weight" && text === "1") return "";
  if (CLOSING.includes(key)) {
    // In a document a day alone is its first moment. Here it would read as the day's end.
    if (DAY.test(text)) return `${text} 00:00`;
    if (text.endsWith("T00:00") && DAY.test(text.slice(0, -6))) return `${dayAfter(text.slice(0, -6), -1)} 24:00`;
  }
  return key !== "id" && key !== "product" && ISO_DATE.test(text) ? text.replace("T", " ") : text;
}

/** Plain numbers and dates are read here. Other text stays as it is, and so is an error, until the server reads it. */
export function withCell(order: Order, key: keyof Order, typed: string): Order {
  const text = typed.trim();
  if (key === "product" || (key === "id" && text)) return { ...order, [key]: text };
  const date = CLOSING.includes(key) ? closed(text.replace(" ", "T")) : text.replace(" ", "T");
  const value = /^\d+(\.\d*)?$/.test(text) ? Number(text) : ISO_DATE.test(date) ? date : text;
  return { ...order, [key]: value === "" ? undefined : value };
}

function unread(orders: Order[]) {
  return orders.flatMap((order, row) =>
    [...NUMBERS, ...MOMENTS].flatMap((key) => {
      const text: unknown = order[key];
      return typeof text === "string" && !ISO_DATE.test(text) ? { row, key, text } : [];
    }),
  );
}

/** Has the server read cells such as "25 Mar 2027" or "36 h", and puts their values in their place. */
export function useCellReading({ problem, change }: Editing<RecipeProblem>) {
  const { orders, time_unit = "h", start, time_zone } = problem;
  const [answers, setAnswers] = useState<Answers>({});
  const [settled] = useDebouncedValue(orders, 400);
  const waiting = unread(settled);
  const cells = waiting.map(({ key, text }) => ({ key, text }));
  const { data } = useQuery({
    queryKey: ["cell-values", time_unit, start, time_zone, cells, answers],
    queryFn: () => answer(api.POST("/api/v1/cell-values", { body: { time_unit, start, time_zone, cells, answers } })),
    enabled: cells.length > 0,
    gcTime: 0,
  });
  const errors = (data?.errors ?? []).flatMap(({ row, detail }) => {
    const cell = waiting[(row ?? 0) - 1];
    return cell ? { ...cell, detail } : [];
  });

  useEffect(() => {
    if (!data || data.questions.length || settled !== orders) return;
    const read = [...orders];
    for (const [at, { row, key }] of waiting.entries()) {
      const isWrong = data.errors.some((error) => error.row === at + 1);
      if (!isWrong) read[row] = { ...read[row], [key]: data.values[at] ?? undefined } as Order;
    }
    if (JSON.stringify(read) !== JSON.stringify(orders)) change({ orders: read });
  });

  return {
    errors,
    questions: (data?.questions ?? []).map((question) => ({ ...question, place: "" })),
    answers,
    onAnswer: (topic: string, answer: string) => setAnswers({ ...answers, [topic]: answer }),
  };
}
