import { Button, List, NativeSelect, NumberInput, Select, SimpleGrid, Spoiler, Stack, Text } from "@mantine/core";
import { ChevronDown, ChevronRight } from "lucide-react";
import { useState } from "react";
import type { MethodFit } from "../api/types";
import { counted, sentence } from "../format/text";

type Typed = number | string;
type MethodOption = NonNullable<MethodFit["options"]>[number];

/** How to search, as typed. What is empty is left to the server. `options` are by method. */
export interface Advanced {
  method: string;
  seed?: Typed;
  threads?: Typed;
  options?: Record<string, Record<string, Typed>>;
}

const DESCRIPTION_BELOW: ("label" | "input" | "description")[] = ["label", "input", "description"];

/** The method that was chosen if it fits, or else the first that does. */
export function chosenMethod(methods: MethodFit[], { method }: Advanced): MethodFit | undefined {
  const fitting = methods.filter(({ refusal }) => !refusal);
  return fitting.find((fit) => fit.method === method) ?? fitting[0];
}

/** The part of a job's request that these settings make. */
export function requestOf(
  { method, options: offered = [] }: MethodFit,
  { seed = "", threads = "", options }: Advanced,
) {
  const given = offered.flatMap(({ name, choices }) => {
    const typed = options?.[method]?.[name] ?? "";
    return typed === "" ? [] : [[name, choices?.length ? typed : Number(typed)] as const];
  });
  return {
    method,
    options: Object.fromEntries(given),
    ...(seed === "" ? {} : { seed: Number(seed) }),
    ...(threads === "" ? {} : { threads: Number(threads) }),
  };
}

function titleOf(name: string): string {
  return sentence(name.replaceAll("_", " ")).slice(0, -1);
}

/** What differs from the defaults, so that nothing acts unseen while the settings are folded away. */
function summary(chosen: MethodFit, settings: Advanced): string {
  const { method, options, ...numbers } = requestOf(chosen, settings);
  const values = Object.entries({ ...options, ...numbers }).map(
    ([name, value]) => `${name.replaceAll("_", " ")} ${value}`,
  );
  return [...(method === "auto" ? [] : [`method ${method}`]), ...values].join(", ");
}

interface Props {
  methods: MethodFit[];
  settings: Advanced;
  onChange: (settings: Advanced) => void;
}

/** The method with its options, the seed and the threads. A planner needs none of them, so they start folded away. */
export function AdvancedSettings({ methods, settings, onChange }: Props) {
  const [isOpen, setOpen] = useState(false);
  const chosen = chosenMethod(methods, settings);
  const changed = chosen && summary(chosen, settings);
  const own = settings.options?.[chosen?.method ?? ""];
  const setOption = (name: string, value: Typed) =>
    chosen && onChange({ ...settings, options: { ...settings.options, [chosen.method]: { ...own, [name]: value } } });
  return (
    <div>
      <Button
        variant="transparent"
        size="compact-sm"
        px={0}
        aria-expanded={isOpen}
        leftSection={isOpen ? <ChevronDown size={15} /> : <ChevronRight size={15} />}
        onClick={() => setOpen(!isOpen)}
      >
        Advanced
      </Button>
      {!isOpen && changed && (
        <Text size="xs" c="dimmed">
          With {changed}.
        </Text>
      )}
      {methods.length > 0 && !chosen && (
        <Text size="sm" c="var(--mantine-color-error)">
          No method can solve this plan. The reasons are under Advanced.
        </Text>
      )}
      {isOpen && (
        <Stack gap="sm" mt={4}>
          <MethodChoice methods={methods} chosen={chosen} onChange={(method) => onChange({ ...settings, method })} />
          {chosen?.options?.map((option) => (
            <OptionField key={option.name} option={option} value={own?.[option.name] ?? ""} onChange={setOption} />
          ))}
          <SimpleGrid cols={2} spacing="sm">
            <NumberInput
              label="Seed"
              placeholder="0"
              allowDecimal={false}
              description="Another seed takes another path."
              inputWrapperOrder={DESCRIPTION_BELOW}
              value={settings.seed ?? ""}
              onChange={(seed) => onChange({ ...settings, seed })}
            />
            <NumberInput
              label="Threads"
              placeholder="Its share"
              min={1}
              allowDecimal={false}
              allowNegative={false}
              description="Of the worker's cores."
              inputWrapperOrder={DESCRIPTION_BELOW}
              value={settings.threads ?? ""}
              onChange={(threads) => onChange({ ...settings, threads })}
            />
          </SimpleGrid>
        </Stack>
      )}
    </div>
  );
}

interface ChoiceProps {
  methods: MethodFit[];
  chosen?: MethodFit;
  onChange: (method: string) => void;
}

function MethodChoice({ methods, chosen, onChange }: ChoiceProps) {
  const fitting = methods.filter(({ refusal }) => !refusal);
  const refused = methods.filter(({ refusal }) => refusal);
  return (
    <>
      <Select
        label="Method"
        allowDeselect={false}
        disabled={!chosen}
        placeholder={methods.length ? "No method fits" : ""}
        data={fitting.map(({ method }) => method)}
        value={chosen?.method ?? null}
        description={chosen && sentence(chosen.summary)}
        inputWrapperOrder={DESCRIPTION_BELOW}
        renderOption={({ option }) => (
          <div>
            <Text size="sm" fw={600}>
              {option.value}
            </Text>
            <Text size="xs" c="dimmed">
              {sentence(fitting.find(({ method }) => method === option.value)?.summary ?? "")}
            </Text>
          </div>
        )}
        maxDropdownHeight={420}
        onChange={(method) => method && onChange(method)}
      />
      {refused.length > 0 && (
        <Spoiler
          maxHeight={0}
          showLabel={`${counted(refused.length, "method does", "methods do")} not fit: see why`}
          hideLabel="Hide the reasons"
          styles={{ control: { fontSize: "var(--mantine-font-size-xs)" } }}
        >
          <List size="xs" spacing={4} listStyleType="none" p={0} aria-label="Methods that do not fit">
            {refused.map(({ method, refusal }) => (
              <List.Item key={method}>
                <b>{method}</b>
                {refusal?.slice(method.length)}.
              </List.Item>
            ))}
          </List>
        </Spoiler>
      )}
    </>
  );
}

interface OptionProps {
  option: MethodOption;
  value: Typed;
  onChange: (name: string, value: Typed) => void;
}

function OptionField({ option: { name, description, default: usual, choices, whole }, value, onChange }: OptionProps) {
  const shared = {
    label: titleOf(name),
    description: description.replaceAll("`", ""),
    inputWrapperOrder: DESCRIPTION_BELOW,
  };
  if (choices?.length) {
    return (
      <NativeSelect
        {...shared}
        data={choices}
        value={value || (usual ?? "")}
        onChange={({ target }) => onChange(name, target.value === usual ? "" : target.value)}
      />
    );
  }
  return (
    <NumberInput
      {...shared}
      placeholder={String(usual ?? "")}
      allowDecimal={!whole}
      value={value}
      onChange={(typed) => onChange(name, typed)}
    />
  );
}
