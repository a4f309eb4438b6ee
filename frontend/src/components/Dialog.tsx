import { Button, Group, Modal, type ModalProps, Stack } from "@mantine/core";
import type { ReactNode } from "react";
import { Failure } from "./Failure";

interface Props {
  title: string;
  /** What the main button does. Without it, the dialogue only informs. */
  action?: { label: string; run: () => void; destroys?: boolean; isPending?: boolean; error?: Error | null };
  size?: ModalProps["size"];
  closeLabel?: string;
  onClose: () => void;
  children: ReactNode;
}

export function Dialog({ title, action, size, closeLabel, onClose, children }: Props) {
  return (
    <Modal
      opened
      size={size}
      onClose={onClose}
      title={<b style={{ overflowWrap: "anywhere" }}>{title}</b>}
      closeButtonProps={{ "aria-label": "Close" }}
    >
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (!action?.isPending) action?.run();
        }}
      >
        <Stack>
          {children}
          {action?.error && <Failure error={action.error} />}
          <Group justify="end" gap="xs">
            <Button variant="default" onClick={onClose}>
              {closeLabel ?? (action ? "Cancel" : "OK")}
            </Button>
            {action && (
              <Button type="submit" color={action.destroys ? "red.9" : undefined} loading={action.isPending}>
                {action.label}
              </Button>
            )}
          </Group>
        </Stack>
      </form>
    </Modal>
  );
}
