import { Anchor, Stack, Text } from "@mantine/core";
import type { PreviewQuestion } from "../api/types";
import type { Answers } from "../grid/Questions";
import type { AnswerChanges } from "./answers";

interface Props {
  questions: PreviewQuestion[];
  given: Answers;
  onChange: (changes: AnswerChanges) => void;
}

/** A line for each answer that has no control of its own further down, so that a slip can be taken back. */
export function Answered({ questions, given, onChange }: Props) {
  const lines = questions.flatMap(({ topic, message, choices }) => {
    const choice = choices.find(({ answer }) => answer === given[topic]);
    const hasControl = /^(start|dates|decimal|amounts|times|measure)$|(^|!)(table$|column:)/.test(topic);
    return choice && !hasControl ? [{ topic, message, choice }] : [];
  });
  if (!lines.length) return null;
  return (
    <Stack gap={2}>
      {lines.map(({ topic, message, choice }) => (
        <Text key={topic} size="xs" c="dimmed">
          You chose “{topic === "sheet" ? choice.answer : choice.meaning}”, as {message}.{" "}
          <Anchor component="button" type="button" inherit onClick={() => onChange({ [topic]: undefined })}>
            Ask again
          </Anchor>
        </Text>
      ))}
    </Stack>
  );
}
