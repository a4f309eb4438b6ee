import { keepPreviousData, queryOptions, skipToken, useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { answer, api, queries } from "../api/client";
import type { Gantt, Moved, Operation } from "../api/types";
import { keyOf } from "../charts/gantt/FixedMarks";
import { operationName } from "../charts/gantt/wording";
import { moment } from "../charts/time";
import { counted } from "../format/text";
import { movesFrom, sharing, type Work } from "./history";
import { idOf, type Placement } from "./placing";
import { type Bench, draftOf } from "./useBench";

const KEPT_MS = 60_000;
const lasting = { staleTime: Number.POSITIVE_INFINITY, gcTime: KEPT_MS, structuralSharing: false };

const drawnKey = (jobId: string, number?: number) => ["drawn", jobId, number];

/** The chart and the figures of a moved schedule. They are not kept with the steps, so a reload asks for them. */
export function useDrawn(job_id: string, work: Work) {
  const draw = () =>
    answer(api.POST("/api/v1/jobs/{job_id}/draft/view", { params: { path: { job_id } }, body: draftOf(work) }));
  const query = useQuery({
    ...lasting,
    queryKey: drawnKey(job_id, work.moved?.number),
    queryFn: work.moved ? draw : skipToken,
    placeholderData: keepPreviousData,
  });
  const isBehind = Boolean(work.moved) && (query.isPlaceholderData || !query.data);
  return { drawn: work.moved ? query.data : undefined, isBehind, error: query.error, retry: query.refetch };
}

/** What a move would do. The drop takes the same answer, so it does just what was shown. */
function effectQuery(job_id: string, work: Work, repair: boolean, placement: Placement | null) {
  const ask = ({ operation, unit, start }: Placement) =>
    answer(
      api.POST("/api/v1/jobs/{job_id}/draft/move", {
        params: { path: { job_id } },
        body: { ...draftOf(work), operation: idOf(operation), unit, start, repair },
      }),
    );
  const place = placement && [keyOf(placement.operation), placement.unit, placement.start];
  return queryOptions({
    ...lasting,
    queryKey: ["move", job_id, work.number, repair, place],
    queryFn: placement ? () => ask(placement) : skipToken,
  });
}

/** Such as "3 others move, 1 of them to another unit". */
export function knockOn({ changes }: Moved, { operation }: Placement): string {
  const others = changes.filter(({ after }) => after && keyOf(after) !== keyOf(operation));
  const diverted = others.filter(({ before, after }) => before?.unit !== after?.unit).length;
  if (!others.length) return "Nothing else moves";
  const elsewhere = others.length === 1 ? " to another unit" : `, ${diverted} of them to another unit`;
  return `${counted(others.length, "other moves", "others move")}${diverted ? elsewhere : ""}`;
}

/** Moves, and the effect of one that the planner is about to make. */
export function useMoves(jobId: string, bench: Bench, gantt: Gantt, solved: Operation[], repair: boolean) {
  const { work } = bench;
  const [considered, consider] = useState<Placement | null>(null);
  const [asked, setAsked] = useState<Placement | null>(null);
  const effect = useQuery(effectQuery(jobId, work, repair, asked));
  // One question at a time, so that a wandering drag does not queue work ahead of its drop.
  if (asked !== considered && !effect.isFetching) setAsked(considered);

  const move = useMutation({
    mutationFn: (placement: Placement & { after: number }) =>
      queries.fetchQuery(effectQuery(jobId, work, repair, placement)),
    onSuccess: (moved, placement) => {
      const number = Date.now();
      const earlier = work.moved?.operations ?? solved;
      queries.setQueryDefaults(["drawn"], lasting);
      queries.setQueryData(drawnKey(jobId, number), moved);
      const where = `${placement.unit}, ${moment(gantt, placement.start)}`;
      bench.change(`Moved ${operationName(placement.operation)} to ${where}. ${knockOn(moved, placement)}`, {
        moved: movesFrom(earlier, sharing(earlier, moved.operations), number),
      });
    },
  });

  const isAnswered = asked === considered;
  return {
    consider,
    place(placement: Placement) {
      consider(null);
      if (!move.isPending) move.mutate({ ...placement, after: work.number });
    },
    pending: move.isPending ? move.variables : undefined,
    refusal: move.variables?.after === work.number ? move.error : null,
    preview: considered && {
      placement: considered,
      moved: isAnswered ? effect.data : undefined,
      refusal: isAnswered ? effect.error : null,
    },
  };
}

export type Preview = NonNullable<ReturnType<typeof useMoves>["preview"]>;
