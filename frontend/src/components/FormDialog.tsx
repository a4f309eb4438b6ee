import { Button, Group, Modal, Stack } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Failure } from "./Failure";

interface Props {
  title: string;
  action: string;
  danger?: boolean;
  /** The dialog closes when this succeeds, and shows the refusal when it does not. */
  submit: () => Promise<unknown>;
  onClose: () => void;
  children: ReactNode;
}

export function FormDialog({ title, action, danger, submit, onClose, children }: Props) {
  const sending = useMutation({ mutationFn: submit, onSuccess: onClose });
  return (
    <Modal
      opened
      onClose={onClose}
      title={<b style={{ overflowWrap: "anywhere" }}>{title}</b>}
      closeButtonProps={{ "aria-label": "Close" }}
    >
      <form
        onSubmit={(event) => {
          event.preventDefault();
          sending.mutate();
        }}
      >
        <Stack>
          {children}
          {sending.error && <Failure error={sending.error} />}
          <Group justify="end" gap="xs">
            <Button variant="default" onClick={onClose}>
              Cancel
            </Button>
            <Button type="submit" color={danger ? "red.9" : undefined} loading={sending.isPending}>
              {action}
            </Button>
          </Group>
        </Stack>
      </form>
    </Modal>
  );
}
