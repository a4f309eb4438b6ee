import { Badge, Checkbox, Group, Paper, Tabs, Text } from "@mantine/core";
import type { Refusal } from "../../api/client";
import type { Material, MixProblem, Shipment } from "../../api/types";
import type { Column } from "../../components/DataTable";
import { Failure } from "../../components/Failure";
import { timeUnit } from "../facts";
import { NameField, NumberField } from "../fields";
import type { Editing } from "../useDraft";
import { ListEditor, listColumns } from "./ListEditor";
import { ProcessesEditor } from "./ProcessesEditor";
import { freshName, renameMaterial } from "./renaming";

const LISTS = [
  { key: "materials", title: "Materials", Editor: MaterialsEditor },
  { key: "processes", title: "Processes", Editor: ProcessesEditor },
  { key: "shipments", title: "Shipments", Editor: ShipmentsEditor },
] as const;

export function MixEditor({ refusal, ...editing }: Editing<MixProblem> & { refusal: Refusal | null }) {
  const { problem, change, errorAt } = editing;
  const errorsIn = (key: string) => refusal?.errors.filter(({ pointer }) => pointer.startsWith(`/${key}`)).length ?? 0;
  return (
    <Paper p="md">
      <Tabs defaultValue="materials" keepMounted={false}>
        <Group justify="space-between" mb="sm">
          <Tabs.List>
            {LISTS.map(({ key, title }) => (
              <Tabs.Tab
                key={key}
                value={key}
                rightSection={errorsIn(key) > 0 && <Badge color="red">{errorsIn(key)} to mend</Badge>}
              >
                {title}
              </Tabs.Tab>
            ))}
          </Tabs.List>
          <Group gap="xs">
            <Text size="sm">Horizon ({timeUnit(problem)})</Text>
            <NumberField
              w={130}
              label="Horizon"
              value={problem.horizon}
              error={errorAt("/horizon")}
              onChange={(horizon) => change({ horizon: horizon ?? 0 })}
            />
          </Group>
        </Group>
        {LISTS.map(({ key, Editor }) => (
          <Tabs.Panel key={key} value={key}>
            <Editor {...editing} />
          </Tabs.Panel>
        ))}
      </Tabs>
      {refusal && <Failure title="The plan has errors" error={refusal} mt="md" />}
    </Paper>
  );
}

function MaterialsEditor({ problem, change, errorAt }: Editing<MixProblem>) {
  const { materials } = problem;
  const { field, number, removal } = listColumns<Material>(
    { pointer: "/materials", items: materials, nameOf: ({ name }) => name },
    errorAt,
    (changed) => change({ materials: changed }),
  );
  const unlimited = (material: Material) => Boolean(material.unlimited);
  const columns: Column<Material>[] = [
    {
      title: "Material",
      cell: (material, position) => (
        <NameField
          {...field("Name", "name", material, position)}
          value={material.name}
          onChange={(name) => change(renameMaterial(problem, position, name))}
        />
      ),
    },
    number("Initial stock", "initial", "0", unlimited),
    number(`Holding cost (per amount and ${timeUnit(problem)})`, "holding_cost", "0", unlimited),
    number("Capacity", "capacity", "no limit", unlimited),
    number("Most left at the end", "max_final", "no limit", unlimited),
    {
      title: "Always at hand",
      width: 110,
      cell: (material, position) => (
        <Checkbox
          mt={5}
          aria-label={`${material.name} is always at hand`}
          checked={unlimited(material)}
          onChange={({ target }) => field("", "unlimited", material, position).onChange(target.checked)}
        />
      ),
    },
    removal(),
  ];
  const onAdd = () => change({ materials: [...materials, { name: freshName("Material", materials) }] });
  return <ListEditor noun="material" items={materials} columns={columns} minWidth={680} onAdd={onAdd} />;
}

function ShipmentsEditor({ problem, change, errorAt }: Editing<MixProblem>) {
  const shipments = problem.shipments ?? [];
  const materials = problem.materials.map(({ name }) => name);
  const { number, choice, removal } = listColumns<Shipment>(
    { pointer: "/shipments", items: shipments, nameOf: (_, position) => `shipment ${position + 1}` },
    errorAt,
    (changed) => change({ shipments: changed }),
  );
  const columns = [
    { ...choice("Material", "material", materials), width: "33%" },
    number("Amount", "amount"),
    number(`Due (${timeUnit(problem)})`, "due"),
    removal(),
  ];
  const added = { material: materials.at(-1) ?? "", amount: 1, due: problem.horizon };
  const onAdd = () => change({ shipments: [...shipments, added] });
  return <ListEditor noun="shipment" items={shipments} columns={columns} minWidth={420} onAdd={onAdd} />;
}
