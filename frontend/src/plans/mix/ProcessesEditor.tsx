import { Anchor, CloseButton, Group, Input, Stack, Text } from "@mantine/core";
import { useMayPlan } from "../../access/roles";
import type { MixProblem, Process } from "../../api/types";
import type { Column } from "../../components/DataTable";
import { timeUnit } from "../facts";
import { NameField, NumberField } from "../fields";
import type { Editing } from "../useDraft";
import { Choice, ListEditor, listColumns } from "./ListEditor";
import {
  type Amounts,
  freshName,
  pointerStep,
  removeProcess,
  renameProcess,
  withKeyRenamed,
  withOutputs,
} from "./renaming";

export function ProcessesEditor({ problem, change, errorAt }: Editing<MixProblem>) {
  const { processes } = problem;
  const units = problem.units.map(({ name }) => name);
  const { field, number, choice, removal } = listColumns<Process>(
    { pointer: "/processes", items: processes, nameOf: ({ name }) => name },
    errorAt,
    (changed) => change({ processes: changed }),
  );
  const flows = (title: string, key: "consumes" | "produces"): Column<Process> => ({
    title,
    width: "18%",
    cell: (process, position) => (
      <FlowsField
        label={`${process.name} ${key}`}
        amounts={process[key] ?? {}}
        materials={problem.materials.map(({ name }) => name)}
        errorOf={(name) => errorAt(`/processes/${position}/${key}/${pointerStep(name)}`)}
        perSize={process.max_size != null}
        onChange={(amounts) => {
          const changed = key === "produces" ? withOutputs(process, amounts) : { ...process, consumes: amounts };
          change({ processes: processes.with(position, changed) });
        }}
      />
    ),
  });
  const columns: Column<Process>[] = [
    {
      title: "Process",
      width: "15%",
      cell: (process, position) => (
        <NameField
          {...field("Name", "name", process, position)}
          value={process.name}
          onChange={(name) => change(renameProcess(problem, position, name))}
        />
      ),
    },
    { ...choice("Unit", "unit", units), width: "9%" },
    number(`Duration (${timeUnit(problem)})`, "duration"),
    flows("Consumes", "consumes"),
    flows("Produces", "produces"),
    number("Cost", "cost", "0"),
    number("Revenue", "revenue", "0"),
    number("Min. batches", "min_batches", "0"),
    number("Max. batches", "max_batches", "no limit"),
    removal((position) => change(removeProcess(problem, position))),
  ];
  const added = { name: freshName("Process", processes), unit: units[0] ?? "", duration: 1 };
  return (
    <ListEditor
      noun="process"
      items={processes}
      columns={columns}
      minWidth={1080}
      onAdd={() => change({ processes: [...processes, added] })}
    />
  );
}

interface FlowsProps {
  label: string;
  amounts: Amounts;
  materials: string[];
  /** Whether the amounts are for a size of 1. */
  perSize: boolean;
  errorOf: (material: string) => string | undefined;
  onChange: (amounts: Amounts) => void;
}

function FlowsField({ label, amounts, materials, perSize, errorOf, onChange }: FlowsProps) {
  const flows = Object.entries(amounts);
  const unused = materials.filter((name) => !Object.hasOwn(amounts, name));
  const [next] = unused;
  const mayPlan = useMayPlan();
  return (
    <Stack gap={3}>
      {flows.map(([material, amount]) => (
        <Input.Wrapper key={material} size="xs" error={errorOf(material)}>
          <Group gap={3} wrap="nowrap">
            <NumberField
              w={62}
              label={`Amount of ${material} that ${label}`}
              value={amount}
              onChange={(changed) => onChange({ ...amounts, [material]: changed ?? 0 })}
            />
            <Choice
              label={`Material that ${label}`}
              value={material}
              options={materials.filter((name) => name === material || unused.includes(name))}
              error={Boolean(errorOf(material))}
              onChange={(name) => onChange(withKeyRenamed(amounts, material, name))}
            />
            {mayPlan && (
              <CloseButton
                size="sm"
                aria-label={`Remove ${material} from what ${label}`}
                onClick={() => onChange(Object.fromEntries(flows.filter(([name]) => name !== material)))}
              />
            )}
          </Group>
        </Input.Wrapper>
      ))}
      {perSize && flows.length > 0 && (
        <Text size="xs" c="dimmed">
          times the batch’s size
        </Text>
      )}
      {mayPlan && next !== undefined && (
        <Anchor
          component="button"
          size="xs"
          ta="left"
          mt={flows.length ? 0 : 6}
          aria-label={`Add to what ${label}`}
          onClick={() => onChange({ ...amounts, [next]: 1 })}
        >
          + Add
        </Anchor>
      )}
    </Stack>
  );
}
