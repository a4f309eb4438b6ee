import { Anchor, List, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { Link } from "react-router";
import { answer, api } from "../api/client";
import { Dialog } from "../components/Dialog";
import { forgetSharedWork, forgetWorkAt, unsavedWork } from "../shell/unsaved";

export function useSignOut() {
  return useMutation({
    mutationFn: () => answer(api.DELETE("/api/v1/session")),
    // A fresh page leaves nothing of this user's data in memory.
    onSuccess: () => {
      forgetWorkAt("/");
      forgetSharedWork();
      location.assign("/");
    },
  });
}

/** Stands between unsaved work and signing out. */
export function SignOutDialog({ onClose }: { onClose: () => void }) {
  const signOut = useSignOut();
  return (
    <Dialog
      title="You have unsaved changes"
      action={{ ...signOut, label: "Discard them and sign out", destroys: true, run: signOut.mutate }}
      onClose={onClose}
    >
      <Text size="sm">They are lost if you sign out now. To save them, go to:</Text>
      <List size="sm">
        {unsavedWork().map(({ title, address }) => (
          <List.Item key={address}>
            <Anchor component={Link} to={address} inherit onClick={onClose}>
              {title}
            </Anchor>
          </List.Item>
        ))}
      </List>
    </Dialog>
  );
}
