import { Button, Text, TextInput } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { Megaphone } from "lucide-react";
import { useState } from "react";
import { answer, api, queries } from "../api/client";
import { Dialog } from "../components/Dialog";
import { byWhom, currentQuery } from "./current";
import { useConfirming } from "./useConfirming";

interface Props {
  jobId: string;
  plantId: string;
}

export function PublishButton({ jobId, plantId }: Props) {
  const [isOpen, setOpen] = useState(false);
  const { data: current, refetch } = useQuery(currentQuery(plantId));
  function open() {
    void refetch();
    setOpen(true);
  }
  return (
    <>
      {current?.job_id !== jobId && (
        <Button leftSection={<Megaphone size={15} />} onClick={open}>
          Publish
        </Button>
      )}
      {isOpen && <PublishDialog jobId={jobId} plantId={plantId} onClose={() => setOpen(false)} />}
    </>
  );
}

function PublishDialog({ jobId: job_id, plantId: plant_id, onClose }: Props & { onClose: () => void }) {
  const [comment, setComment] = useState("");
  const current = useQuery(currentQuery(plant_id)).data;
  const { warning, action } = useConfirming(async (confirm) => {
    const params = { path: { plant_id } };
    await answer(api.POST("/api/v1/plants/{plant_id}/publication", { params, body: { job_id, comment, confirm } }));
    await queries.invalidateQueries({ queryKey: ["publications"] });
  }, onClose);
  return (
    <Dialog
      title="Publish this schedule"
      action={{ ...action, label: warning ? "Publish it all the same" : "Publish it" }}
      onClose={onClose}
    >
      <Text size="sm">
        It becomes the plant's current schedule.
        {current && ` It replaces number ${current.number}, published ${byWhom(current)}, which stays readable.`}
      </Text>
      <TextInput
        label="Comment"
        placeholder="What changed, and why"
        data-autofocus
        value={comment}
        onChange={({ target }) => setComment(target.value)}
      />
      {warning}
    </Dialog>
  );
}
