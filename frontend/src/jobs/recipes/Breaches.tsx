import { Alert, Anchor, List } from "@mantine/core";
import { TriangleAlert } from "lucide-react";
import type { Breach } from "../../charts/gantt/BreachMarks";
import { usePaged } from "../../components/paging";
import { counted, sentence } from "../../format/text";

/** The limits that a schedule breaks because the past left no other way. Each leads to its place in the chart. */
export function Breaches({ breaches, onShow }: { breaches: Breach[]; onShow?: (breach: Breach) => void }) {
  const { rows, pager } = usePaged(breaches, 6);
  if (!breaches.length) return null;
  return (
    <Alert
      color="red"
      icon={<TriangleAlert size={18} />}
      title={`${counted(breaches.length, "limit")} can no longer be kept`}
    >
      <List size="sm" spacing={4} listStyleType="disc" aria-label="Breaches">
        {rows.map(({ item: breach, position }) => (
          <List.Item key={position} style={{ overflowWrap: "anywhere" }}>
            {sentence(breach.message)}{" "}
            {onShow && (
              <Anchor component="button" inherit underline="always" onClick={() => onShow(breach)}>
                Show it
              </Anchor>
            )}
          </List.Item>
        ))}
      </List>
      {pager}
    </Alert>
  );
}
