import { Badge, Button, PasswordInput, Text, TextInput } from "@mantine/core";
import { useSetState } from "@mantine/hooks";
import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { answer, api, IDENTITY_KEY, queries } from "../api/client";
import type { Column } from "../components/DataTable";
import { FormDialog } from "../components/FormDialog";
import { usePaging } from "../components/paging";
import { Section } from "../components/Section";
import { when } from "../format/text";
import { changed, type Schemas, useLive } from "./data";
import { Action, Actions, PagedListing, RoleSelect } from "./parts";

type User = Schemas["User"];
const ofUser = (user: User) => ({ params: { path: { user_id: user.id } } });
const update = (user: User, body: Schemas["UserChange"]) =>
  changed(api.PATCH("/api/v1/users/{user_id}", { ...ofUser(user), body }));

export function Users() {
  const { window: query, pager } = usePaging(25);
  const users = useLive(["users", query], () => answer(api.GET("/api/v1/users", { params: { query } })));
  const [dialog, open] = useState<ReactNode>(null);
  const close = () => {
    open(null);
    // The change may have been to your own role.
    queries.invalidateQueries({ queryKey: IDENTITY_KEY });
  };
  const askToDelete = (user: User) =>
    open(
      <FormDialog
        title={`Delete ${user.name}?`}
        action="Delete"
        danger
        submit={() => changed(api.DELETE("/api/v1/users/{user_id}", ofUser(user)))}
        onClose={close}
      >
        <Text size="sm">They are signed out at once. Their jobs and their entries in the audit log stay.</Text>
      </FormDialog>,
    );
  const askToSwitch = (user: User) =>
    open(
      <FormDialog
        title={`${user.disabled ? "Enable" : "Disable"} ${user.name}?`}
        action={user.disabled ? "Enable" : "Disable"}
        danger={!user.disabled}
        submit={() => update(user, { disabled: !user.disabled })}
        onClose={close}
      >
        <Text size="sm">
          {user.disabled
            ? `They can sign in again with their password, in the role of ${user.role}.`
            : "They are signed out at once, and cannot sign in until you enable them. Their jobs go on."}
        </Text>
      </FormDialog>,
    );
  const columns: Column<User>[] = [
    { title: "Name", cell: ({ name }) => name },
    { title: "Role", cell: ({ role }) => role },
    {
      title: "State",
      cell: ({ disabled }) => <Badge color={disabled ? "gray" : "teal"}>{disabled ? "Disabled" : "Active"}</Badge>,
    },
    { title: "Added", cell: ({ created_at }) => when(created_at) },
    {
      title: "",
      cell: (user) => (
        <Actions>
          <Action of={user.name} onClick={() => open(<UserDialog user={user} onClose={close} />)}>
            Edit
          </Action>
          <Action of={user.name} onClick={() => askToSwitch(user)}>
            {user.disabled ? "Enable" : "Disable"}
          </Action>
          <Action of={user.name} onClick={() => askToDelete(user)}>
            Delete
          </Action>
        </Actions>
      ),
    },
  ];
  return (
    <Section
      title="Users"
      hint="People who sign in with a password"
      actions={
        <Button leftSection={<Plus size={16} />} onClick={() => open(<UserDialog onClose={close} />)}>
          Add a user
        </Button>
      }
    >
      <PagedListing label="Users" query={users} pager={pager} columns={columns} none="There is no user yet." />
      {dialog}
    </Section>
  );
}

function UserDialog({ user, onClose }: { user?: User; onClose: () => void }) {
  const [body, change] = useSetState<Schemas["UserRequest"]>({ name: "", role: user?.role ?? "planner", password: "" });
  // Only what was changed here is sent, since someone else may have changed the rest while this was open.
  const submit = () =>
    user
      ? update(user, { role: body.role === user.role ? null : body.role, password: body.password || null })
      : changed(api.POST("/api/v1/users", { body }));
  return (
    <FormDialog title={user?.name ?? "Add a user"} action="Save" submit={submit} onClose={onClose}>
      {!user && (
        <TextInput
          label="Name"
          required
          data-autofocus
          value={body.name}
          onChange={(event) => change({ name: event.target.value })}
        />
      )}
      <RoleSelect value={body.role} onChange={(role) => change({ role })} />
      <PasswordInput
        label={user ? "New password" : "Password"}
        description={
          user
            ? "Leave it empty to keep the present one. A new one signs them out."
            : "At least 8 characters. They can change it."
        }
        inputWrapperOrder={["label", "input", "description"]}
        autoComplete="new-password"
        required={!user}
        minLength={8}
        value={body.password}
        onChange={(event) => change({ password: event.target.value })}
      />
    </FormDialog>
  );
}
