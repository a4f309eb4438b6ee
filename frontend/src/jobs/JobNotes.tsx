import { Alert, List } from "@mantine/core";
import { usePaged } from "../components/paging";
import { sentence } from "../format/text";

/** What rescheduling had to assume, a few at a time, so that a day of late reports does not bury the schedule. */
export function JobNotes({ notes }: { notes: string[] }) {
  const { rows, pager } = usePaged(notes, 4);
  if (!notes.length) return null;
  return (
    <Alert color="orange" title="What rescheduling had to assume">
      <List size="sm" spacing={2} listStyleType="disc">
        {rows.map(({ item, position }) => (
          <List.Item key={position} style={{ overflowWrap: "anywhere" }}>
            {sentence(item)}
          </List.Item>
        ))}
      </List>
      {pager}
    </Alert>
  );
}
