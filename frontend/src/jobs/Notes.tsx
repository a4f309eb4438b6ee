import { Alert, List } from "@mantine/core";
import { Info } from "lucide-react";
import { usePaged } from "../components/paging";
import { sentence } from "../format/text";

/** What had to be assumed, a few at a time, so that a day of late reports does not bury the schedule. */
export function Notes({ title = "What rescheduling had to assume", notes }: { title?: string; notes: string[] }) {
  const { rows, pager } = usePaged(notes, 4);
  if (!notes.length) return null;
  return (
    <Alert color="orange" icon={<Info size={18} />} title={title} py="xs">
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
