import { Checkbox } from "@mantine/core";
import { useMayPlan } from "../../access/roles";
import type { Material, MixProblem, Shipment } from "../../api/types";
import type { Column } from "../../components/DataTable";
import { timeUnit } from "../facts";
import { NameField, NumberField } from "../fields";
import type { Editing } from "../useDraft";
import { ListEditor, listColumns } from "./ListEditor";
import { freshName, renameMaterial } from "./renaming";

export function MaterialsEditor({ problem, change, errorAt }: Editing<MixProblem>) {
  const { materials } = problem;
  const mayPlan = useMayPlan();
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
    number("Least left at the end", "min_final", "0", unlimited),
    number("Most left at the end", "max_final", "no limit", unlimited),
    {
      title: "Price of what is left",
      cell: (material, position) => (
        <NumberField
          {...field("Price", "price", material, position)}
          value={material.price}
          placeholder="0"
          allowNegative
          disabled={unlimited(material)}
        />
      ),
    },
    {
      title: "Always at hand",
      width: 110,
      cell: (material, position) => (
        <Checkbox
          mt={5}
          disabled={!mayPlan}
          aria-label={`${material.name} is always at hand`}
          checked={unlimited(material)}
          onChange={({ target }) => field("", "unlimited", material, position).onChange(target.checked)}
        />
      ),
    },
    removal(),
  ];
  const onAdd = () => change({ materials: [...materials, { name: freshName("Material", materials) }] });
  return <ListEditor noun="material" items={materials} columns={columns} minWidth={920} onAdd={onAdd} />;
}

export function ShipmentsEditor({ problem, change, errorAt }: Editing<MixProblem>) {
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
