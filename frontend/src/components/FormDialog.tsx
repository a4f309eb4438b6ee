import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Dialog } from "./Dialog";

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
    <Dialog
      title={title}
      action={{ ...sending, label: action, destroys: danger, run: sending.mutate }}
      onClose={onClose}
    >
      {children}
    </Dialog>
  );
}
