import { Anchor, Badge, Text } from "@mantine/core";
import { useMemo } from "react";
import type { Change, Gantt, OperationId } from "../../api/types";
import { namedIn, operationName } from "../../charts/gantt/wording";
import { moment } from "../../charts/time";
import { type Column, DataTable } from "../../components/DataTable";
import { usePaged } from "../../components/paging";
import { counted, rounded, shown } from "../../format/text";
import { Words } from "../Words";

function shiftOf({ before, after }: Change): number {
  return before && after ? after.start - before.start : 0;
}

export function changeSummary(changes: Change[]): string {
  const count = (test: (change: Change) => unknown) => changes.filter(test).length;
  const moved = count(({ before, after }) => before && after);
  const diverted = count(({ before, after }) => before && after && before.unit !== after.unit);
  const [added, gone] = [count(({ before }) => !before), count(({ after }) => !after)];
  return [
    moved
      ? `${counted(moved, "operation")} moved${diverted ? `, ${shown(diverted)} to another unit` : ""}.`
      : "Nothing moved.",
    added && `${counted(added, "operation is", "operations are")} new.`,
    gone && `${counted(gone, "operation is", "operations are")} gone.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** What moved, furthest first. */
export function ChangeList({
  changes,
  clock,
  onSelect,
}: {
  changes: Change[];
  clock: Gantt;
  onSelect: (operation: OperationId) => void;
}) {
  const sorted = useMemo(() => changes.toSorted((a, b) => Math.abs(shiftOf(b)) - Math.abs(shiftOf(a))), [changes]);
  const { rows, pager } = usePaged(sorted, 10);
  const place = (operation: Change["after"]) =>
    operation ? <Words>{`${operation.unit}, ${moment(clock, operation.start)}`}</Words> : "–";
  const columns: Column<Change>[] = [
    {
      title: "Operation",
      cell: ({ before, after }) =>
        after ? (
          <Anchor component="button" size="sm" ta="left" onClick={() => onSelect(after)}>
            <Words>{operationName(namedIn(clock, after))}</Words>
          </Anchor>
        ) : (
          before && <Words>{operationName(before)}</Words>
        ),
    },
    { title: "Was", cell: ({ before }) => place(before) },
    { title: "Is", cell: ({ after }) => place(after) },
    {
      title: "Change",
      numeric: true,
      cell: (change) => {
        const shift = shiftOf(change);
        if (!change.before || !change.after) return <Badge miw="max-content">{change.after ? "New" : "Gone"}</Badge>;
        return shift
          ? `${rounded(Math.abs(shift))} ${clock.time_unit} ${shift > 0 ? "later" : "earlier"}`
          : "Another unit";
      },
    },
  ];
  return (
    <>
      <Text size="sm" mb="xs">
        {changeSummary(changes)}
      </Text>
      {changes.length > 0 && <DataTable label="What moved" columns={columns} rows={rows} />}
      {pager}
    </>
  );
}
