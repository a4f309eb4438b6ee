import { Alert, List } from "@mantine/core";
import { sentence } from "../format/text";

/** What had to be assumed. */
export function Notes({ notes, title }: { notes: string[]; title?: string }) {
  if (!notes.length) return null;
  return (
    <Alert color="orange" p="sm" title={title}>
      <List
        size="sm"
        listStyleType="none"
        p={0}
        spacing={4}
        mah="22vh"
        aria-label="Notes"
        style={{ overflowY: "auto" }}
      >
        {[...new Set(notes)].map((note) => (
          <List.Item key={note} style={{ overflowWrap: "anywhere" }}>
            {sentence(note)}
          </List.Item>
        ))}
      </List>
    </Alert>
  );
}
