import { queryOptions } from "@tanstack/react-query";
import { who } from "../admin/wording";
import { publicationsQuery } from "../api/queries";
import type { Publication } from "../api/types";
import { when } from "../format/text";

/** The plant's current publication, or null while it has none. */
export const currentQuery = (plant_id: string) =>
  queryOptions({
    ...publicationsQuery({ plant_id, limit: 1, offset: 0 }),
    placeholderData: undefined,
    select: ({ items }) => items[0] ?? null,
  });

export function byWhom({ published_by, created_at }: Publication): string {
  return `by ${who(published_by)} on ${when(created_at)}`;
}
