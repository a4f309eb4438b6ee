import { Button, Text, TextInput } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { Megaphone } from "lucide-react";
import { useState } from "react";
import { answer, api, queries } from "../api/client";
import { FormDialog } from "../components/FormDialog";
import { byWhom, currentQuery } from "./current";

export function PublishButton({ jobId: job_id, plantId: plant_id }: { jobId: string; plantId: string }) {
  const [isOpen, setOpen] = useState(false);
  const [comment, setComment] = useState("");
  const { data: current, refetch } = useQuery(currentQuery(plant_id));
  async function submit() {
    const params = { path: { plant_id } };
    await answer(api.POST("/api/v1/plants/{plant_id}/publication", { params, body: { job_id, comment } }));
    await queries.invalidateQueries({ queryKey: ["publications"] });
  }
  function open() {
    void refetch();
    setOpen(true);
  }
  return (
    <>
      {current?.job_id !== job_id && (
        <Button leftSection={<Megaphone size={15} />} onClick={open}>
          Publish
        </Button>
      )}
      {isOpen && (
        <FormDialog title="Publish this schedule" action="Publish it" submit={submit} onClose={() => setOpen(false)}>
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
        </FormDialog>
      )}
    </>
  );
}
