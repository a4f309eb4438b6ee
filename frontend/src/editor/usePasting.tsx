import { Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { refusedWith } from "../api/client";
import { Dialog } from "../components/Dialog";
import { plainCell } from "../components/plain";
import { counted, sentence } from "../format/text";
import { type Answers, Questions } from "../grid/Questions";
import { withoutHints } from "../imports/answers";
import { readPasted } from "./draft/requests";
import type { Draft } from "./draft/useDraft";
import type { Cells } from "./sheets";

interface Paste {
  block: string[][];
  /** The keys of the columns from the one that it was pasted into. */
  keys: string[];
  /** Takes the rows into the sheet. */
  place: (rows: Cells[]) => void;
  answers: Answers;
}

export function withoutPlace(cells: number): string {
  return cells ? `${counted(cells, "pasted cell")} had no place in this table.` : "";
}

function reasonOf(error: Error): string {
  const errors = refusedWith(error, 422) ? error.errors.slice(0, 3) : [];
  return errors.map(({ place, detail }) => sentence(`${plainCell(place)}: ${detail}`)).join(" ") || error.message;
}

/** A block with a header goes by its headings, which the server reads as an import's. Any other goes by position. */
export function usePasting(draft: Draft, sheet: string, attributes: string[]) {
  const reading = useMutation({
    mutationFn: ({ block, answers }: Paste) => readPasted(draft.subject, { sheet, block, attributes, answers }),
    onSuccess: (read, paste) => {
      if (read.questions.length) return;
      if (!read.rows) return byPosition(paste);
      paste.place(read.rows);
      draft.tell(
        [`${counted(read.rows.length, "row")} pasted by the headings.`, ...read.notes.map(withoutHints)].join(" "),
      );
    },
    onError: (error) => draft.tell(`Nothing was pasted. ${reasonOf(error)}`),
  });

  function byPosition({ block, keys, place }: Paste) {
    place(block.map((texts) => Object.fromEntries(texts.slice(0, keys.length).map((text, at) => [keys[at], text]))));
    const leftOut = block.flatMap((texts) => texts.slice(keys.length)).filter(Boolean).length;
    draft.tell(withoutPlace(leftOut));
  }

  const { data, variables } = reading;
  const dialog = variables && data && data.questions.length > 0 && (
    <Dialog title="Before this is pasted" closeLabel="Paste nothing" onClose={reading.reset}>
      <Text size="sm">Its headings leave something open.</Text>
      <Questions
        questions={data.questions}
        answers={variables.answers}
        onAnswer={(topic, answer) =>
          reading.mutate({ ...variables, answers: { ...variables.answers, [topic]: answer } })
        }
      />
    </Dialog>
  );
  return {
    paste: (paste: Omit<Paste, "answers">) =>
      (paste.block.length > 1 ? reading.mutate : byPosition)({ ...paste, answers: {} }),
    dialog,
  };
}
