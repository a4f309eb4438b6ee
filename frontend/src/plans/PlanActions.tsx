import { Button, Menu, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { ChevronDown, Factory, FileSpreadsheet, History, Plus, Trash2, Upload } from "lucide-react";
import { useState } from "react";
import { Link, useNavigate } from "react-router";
import { ForPlanners, useMayPlan } from "../access/roles";
import { answer, api, ifMatch, queries } from "../api/client";
import type { StoredPlan } from "../api/types";
import { Dialog } from "../components/Dialog";
import { planAddress } from "../plants/useImport";
import { forgetWorkAt } from "../shell/unsaved";
import { NewPlan } from "./NewPlan";

interface Props {
  plantId: string;
  /** Absent while the plant has none. */
  plan?: StoredPlan;
}

export function PlanActions({ plantId, plan }: Props) {
  const [open, setOpen] = useState<"new" | "delete" | null>(null);
  const mayPlan = useMayPlan();
  const close = () => setOpen(null);
  const ofPlan = plan ? `plan=${plan.id}` : "";
  return (
    <>
      <Button
        component={Link}
        to={`/plants/${plantId}/edit?${ofPlan}`}
        variant="default"
        leftSection={<Factory size={15} />}
      >
        {mayPlan ? "Edit the plant" : "See the plant"}
      </Button>
      <ForPlanners>
        <Button
          component={Link}
          to={`/import?plant=${plantId}&${ofPlan}`}
          variant="default"
          leftSection={<Upload size={15} />}
        >
          Import a file
        </Button>
      </ForPlanners>
      {plan ? (
        <Menu position="bottom-end">
          <Menu.Target>
            <Button variant="default" rightSection={<ChevronDown size={14} />}>
              More
            </Button>
          </Menu.Target>
          <Menu.Dropdown>
            <ForPlanners>
              <Menu.Item leftSection={<Plus size={15} />} onClick={() => setOpen("new")}>
                New plan
              </Menu.Item>
            </ForPlanners>
            <Menu.Item
              component="a"
              href={`/api/v1${planAddress(plantId, plan.id)}/workbook`}
              leftSection={<FileSpreadsheet size={15} />}
            >
              Download the saved plan as a workbook
            </Menu.Item>
            <Menu.Item component={Link} to={`/plants/${plantId}/history`} leftSection={<History size={15} />}>
              History of the plant
            </Menu.Item>
            <ForPlanners>
              <Menu.Item color="red.9" leftSection={<Trash2 size={15} />} onClick={() => setOpen("delete")}>
                Delete the plan
              </Menu.Item>
            </ForPlanners>
          </Menu.Dropdown>
        </Menu>
      ) : (
        <ForPlanners>
          <Button leftSection={<Plus size={15} />} onClick={() => setOpen("new")}>
            New plan
          </Button>
        </ForPlanners>
      )}
      {open === "new" && <NewPlan plantId={plantId} plan={plan} onClose={close} />}
      {open === "delete" && plan && <DeletePlan plan={plan} onClose={close} />}
    </>
  );
}

function DeletePlan({ plan, onClose }: { plan: StoredPlan; onClose: () => void }) {
  const navigate = useNavigate();
  const { plant_id, id: plan_id } = plan;
  const remove = useMutation({
    mutationFn: async () => {
      const params = { path: { plant_id, plan_id }, header: ifMatch(plan.version) };
      await answer(api.DELETE("/api/v1/plants/{plant_id}/plans/{plan_id}", { params }));
      await queries.invalidateQueries({ queryKey: ["plants", plant_id], exact: true });
      await navigate(`/plants/${plant_id}`, { replace: true });
      forgetWorkAt(planAddress(plant_id, plan_id));
    },
  });
  return (
    <Dialog
      title={`Delete ${plan.document.name || "this plan"}?`}
      action={{ ...remove, label: "Delete", destroys: true, run: remove.mutate }}
      onClose={onClose}
    >
      <Text size="sm">Its orders and rules are deleted for good. The plant and the past results stay.</Text>
    </Dialog>
  );
}
