import { ActionIcon, type ActionIconProps, Tooltip } from "@mantine/core";
import type { LucideIcon } from "lucide-react";

interface Props extends ActionIconProps {
  label: string;
  icon: LucideIcon;
  onClick: () => void;
}

export function IconButton({ label, icon: Icon, ...rest }: Props) {
  return (
    <Tooltip label={label} openDelay={400}>
      <ActionIcon variant="default" size={30} aria-label={label} {...rest}>
        <Icon size={16} />
      </ActionIcon>
    </Tooltip>
  );
}
