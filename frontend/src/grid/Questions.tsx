import { Alert, Button, Group, Radio, Stack, TextInput } from "@mantine/core";
import { CircleHelp } from "lucide-react";
import { useState } from "react";
import type { PreviewQuestion } from "../api/types";

export type Answers = Record<string, string>;

const ASKED: Record<string, string> = {
  dates: "Which date is meant? The answer holds for all such dates.",
  decimal: "Which number is meant? The answer holds for all such numbers.",
  clock: "How long is it? The answer holds for all such times.",
  serials: "Is it a date, or a time from the start?",
  encoding: "Which spelling is right?",
  sheet: "Which sheet should be imported?",
  start: "When does the plan start?",
  periods: "Is it a week or a month?",
  times: "In which unit are the times?",
  repeats: "What does a task that comes again mean?",
  lists: "Are these several units, or one?",
  amounts: "What do the numbers count?",
  measure: "In which unit are the batch sizes?",
};

function askedOn(topic: string): string {
  return ASKED[topic] ?? (topic.includes("column:") ? "What does this column hold?" : "What does this sheet hold?");
}

interface Props {
  questions: PreviewQuestion[];
  answers: Answers;
  onAnswer: (topic: string, answer: string) => void;
}

/** What could be read in more than one way. Nothing is guessed. */
export function Questions({ questions, answers, onAnswer }: Props) {
  return questions.map(({ topic, place, message, choices }) => {
    const color = topic in answers ? "gray" : "orange";
    const explanation = [place, message].filter(Boolean).join(": ");
    return (
      <Alert
        key={topic}
        color={color}
        icon={<CircleHelp size={18} />}
        flex="none"
        role="group"
        aria-label={askedOn(topic)}
      >
        {topic === "start" ? (
          <Start
            first={choices[0]?.answer ?? ""}
            given={answers.start}
            explanation={explanation}
            onAnswer={(at) => onAnswer(topic, at)}
          />
        ) : (
          <Radio.Group
            label={askedOn(topic)}
            description={explanation}
            value={answers[topic] ?? null}
            onChange={(answer) => onAnswer(topic, answer)}
          >
            <Stack gap={6} mt="xs">
              {choices.map(({ answer, meaning }) => (
                <Radio key={answer} value={answer} label={topic === "sheet" ? `${answer} (${meaning})` : meaning} />
              ))}
            </Stack>
          </Radio.Group>
        )}
      </Alert>
    );
  });
}

/** Once it is answered, a correction counts at once. */
function Start(props: { first: string; given?: string; explanation: string; onAnswer: (start: string) => void }) {
  const [start, setStart] = useState(props.given ?? `${props.first}T00:00`);
  return (
    <Group align="end" gap="xs">
      <TextInput
        type="datetime-local"
        label={ASKED.start}
        description={props.explanation}
        value={start}
        onChange={({ target }) => {
          setStart(target.value);
          if (props.given && target.value) props.onAnswer(target.value);
        }}
      />
      <Button variant="default" disabled={!start} onClick={() => props.onAnswer(start)}>
        Start then
      </Button>
    </Group>
  );
}
