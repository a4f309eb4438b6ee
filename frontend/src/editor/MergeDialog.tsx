import { Anchor, Group, List, Radio, SimpleGrid, Stack, Text, Title } from "@mantine/core";
import { useState } from "react";
import { Dialog } from "../components/Dialog";
import { usePaged } from "../components/paging";
import { counted } from "../format/text";
import type { Draft } from "./draft/useDraft";
import type { Change, Side } from "./merge/ledger";

const SIDES: [Side, string][] = [
  ["mine", "Yours"],
  ["theirs", "Saved"],
];

/** What each side has changed, row by row, and a choice wherever both changed the same thing. */
export function MergeDialog({ draft }: { draft: Draft }) {
  const { merging, noun, save } = draft;
  const { changes, clashes, choices } = merging;
  const [isHasty, setHasty] = useState(false);
  const { rows, pager } = usePaged(clashes, 20);
  const open = clashes.filter(({ key }) => !choices[key]).length;
  const close = () => merging.review(false);

  function combineAndSave() {
    setHasty(open > 0);
    if (open) return;
    merging.combine();
    close();
    save.mutate();
  }

  const error = isHasty && open ? new Error(`Choose what to keep for ${counted(open, "more change")}.`) : null;
  return (
    <Dialog
      title={`The ${noun} was saved meanwhile`}
      size="xl"
      action={draft.isChanged ? { label: "Combine and save", run: combineAndSave, error } : undefined}
      onClose={close}
    >
      {clashes.length > 0 ? (
        <Stack gap="xs">
          <Group justify="space-between" gap="xs">
            <Title order={2}>Changed on both sides</Title>
            <Group gap="md" display={clashes.length > 1 ? undefined : "none"}>
              {SIDES.map(([side, label]) => (
                <Anchor
                  key={side}
                  component="button"
                  type="button"
                  size="sm"
                  onClick={() => merging.choose(Object.fromEntries(clashes.map(({ key }) => [key, side])))}
                >
                  {label} for all
                </Anchor>
              ))}
            </Group>
          </Group>
          {rows.map(({ item: clash }) => (
            <Radio.Group
              key={clash.key}
              label={clash.place}
              value={choices[clash.key] ?? null}
              onChange={(side) => merging.choose({ ...choices, [clash.key]: side as Side })}
            >
              <SimpleGrid cols={{ base: 1, xs: 2 }} verticalSpacing={6} mt={4}>
                {SIDES.map(([side, label]) => (
                  <Radio key={side} value={side} label={`${label}: ${clash[side]}`} />
                ))}
              </SimpleGrid>
            </Radio.Group>
          ))}
          {pager}
        </Stack>
      ) : (
        <Text size="sm">
          {draft.isChanged
            ? "Nothing clashes, so both sets of changes are kept."
            : `The page now shows the ${noun} as it is.`}
        </Text>
      )}
      <SimpleGrid cols={{ base: 1, xs: changes?.mine.length ? 2 : 1 }}>
        <Changes title="Your changes" changes={changes?.mine ?? []} />
        <Changes title="Saved meanwhile" changes={changes?.theirs ?? []} />
      </SimpleGrid>
    </Dialog>
  );
}

function Changes({ title, changes }: { title: string; changes: Change[] }) {
  const { rows, pager } = usePaged(changes, 12);
  if (!changes.length) return null;
  return (
    <div>
      <Title order={2} mb={4}>
        {title}
      </Title>
      <List size="sm" spacing={4} listStyleType="none" p={0} aria-label={title}>
        {rows.map(({ item, position }) => (
          <List.Item key={position}>
            <b>{item.place}:</b> {item.what}
          </List.Item>
        ))}
      </List>
      {pager}
    </div>
  );
}
