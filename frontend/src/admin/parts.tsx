import { Alert, Button, Code, CopyButton, Group, Select, Text } from "@mantine/core";
import type { UseQueryResult } from "@tanstack/react-query";
import { KeyRound } from "lucide-react";
import type { ReactNode } from "react";
import { type Column, DataTable, numbered } from "../components/DataTable";
import { Loaded } from "../components/Loaded";
import type { Schemas } from "./data";

interface ListProps<T> {
  label: string;
  columns: Column<T>[];
  /** What to say when the list is empty. */
  none: string;
}

type Listed = { id: string } | { name: string };
const keyOf = (item: Listed) => ("id" in item ? item.id : item.name);

export function Listing<T extends Listed>({ label, columns, none, items }: ListProps<T> & { items: T[] }) {
  return items.length ? (
    <DataTable label={label} columns={columns} rows={numbered(items)} minWidth={700} keyOf={keyOf} />
  ) : (
    <Text size="sm" c="dimmed">
      {none}
    </Text>
  );
}

interface PagedProps<T> extends ListProps<T> {
  query: UseQueryResult<{ items: T[]; total: number }>;
  pager: (total: number) => ReactNode;
}

export function PagedListing<T extends Listed>({ query, pager, ...list }: PagedProps<T>) {
  return (
    <Loaded query={query} what={list.label}>
      {({ items, total }) => (
        <>
          <Listing {...list} items={items} />
          {pager(total)}
        </>
      )}
    </Loaded>
  );
}

export function Actions({ children }: { children: ReactNode }) {
  return (
    <Group gap={6} justify="end" wrap="nowrap">
      {children}
    </Group>
  );
}

interface ActionProps {
  children: string;
  /** What it acts on, for those who cannot see the row. */
  of: string;
  loading?: boolean;
  onClick: () => void;
}

export function Action({ of, ...rest }: ActionProps) {
  return <Button size="compact-sm" variant="default" fw={500} aria-label={`${rest.children}: ${of}`} {...rest} />;
}

export type Role = Schemas["User"]["role"];
const ROLES: Record<Role, string> = {
  viewer: "May read everything about plants and schedules.",
  operator: "May read, and start, finish and scrap jobs on the floor page.",
  planner: "May read, edit, solve and publish.",
  administrator: "May do all that a planner may, and manage users, keys, webhooks and the queue.",
};

export function RoleSelect({ value, onChange }: { value: Role; onChange: (role: Role) => void }) {
  return (
    <Select
      label="Role"
      allowDeselect={false}
      data={Object.keys(ROLES)}
      description={ROLES[value]}
      inputWrapperOrder={["label", "input", "description"]}
      value={value}
      onChange={(role) => onChange(role as Role)}
    />
  );
}

export function Secret({ title, secret, onClose }: { title: string; secret: string; onClose: () => void }) {
  return (
    <Alert
      title={title}
      icon={<KeyRound size={18} />}
      mb="sm"
      withCloseButton
      closeButtonLabel="Hide"
      onClose={onClose}
    >
      <Group gap="xs">
        <Code fz="sm" bg="white" style={{ overflowWrap: "anywhere", userSelect: "all" }}>
          {secret}
        </Code>
        {/* A browser has no clipboard for a page that came over plain HTTP. */}
        {isSecureContext && (
          <CopyButton value={secret}>
            {({ copied, copy }) => (
              <Button size="compact-sm" onClick={copy}>
                {copied ? "Copied" : "Copy"}
              </Button>
            )}
          </CopyButton>
        )}
        <Text size="sm">Copy it now: it cannot be shown again.</Text>
      </Group>
    </Alert>
  );
}
