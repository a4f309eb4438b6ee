import { useEffect, useEffectEvent, useState } from "react";
import { queries } from "../api/client";
import { isLive, jobKey } from "../api/queries";
import type { Job, JobEvent } from "../api/types";

const DRAW_EVERY_MS = 150;
const REFRESH_PAUSE_MS = 700;
const RECONNECT_MS = 2000;

/** Returns a function that refetches a job and its charts, one round at a time, and never misses the last call. */
function refresher(id: string) {
  let wanted: "job" | "all" | null = null;
  let busy = false;
  return async (scope: "job" | "all") => {
    wanted = wanted === "all" ? "all" : scope;
    if (busy) return;
    busy = true;
    while (wanted) {
      const filter = { queryKey: jobKey(id), exact: wanted === "job" };
      wanted = null;
      // A first fetch that is under way may predate the event, and invalidating alone would not repeat it.
      await queries.cancelQueries(filter);
      await queries.invalidateQueries(filter);
      await new Promise((resume) => setTimeout(resume, REFRESH_PAUSE_MS));
    }
    busy = false;
  };
}

/** All of a job's events, from its start. While it runs they also keep its queries fresh. */
export function useJobEvents(job: Job) {
  const [events, setEvents] = useState<JobEvent[]>([]);
  const [connected, setConnected] = useState(true);
  const isOngoing = useEffectEvent(() => isLive(job));

  useEffect(() => {
    const received: JobEvent[] = [];
    const refresh = isOngoing() ? refresher(job.id) : undefined;
    let source: EventSource;
    let drawing: number | undefined;
    let reconnecting: number | undefined;

    function receive({ data }: MessageEvent<string>) {
      const event: JobEvent = JSON.parse(data);
      const previous = received.at(-1);
      if (previous && event.number <= previous.number) return;
      received.push(event);
      drawing ??= window.setTimeout(() => {
        drawing = undefined;
        setEvents([...received]);
      }, DRAW_EVERY_MS);
      if (!isLive(event)) source.close();
      if (event.schedule_changed || !isLive(event)) void refresh?.("all");
      else if (event.state !== previous?.state) void refresh?.("job");
    }

    function connect() {
      source = new EventSource(`/api/v1/jobs/${job.id}/events`);
      source.onopen = () => setConnected(true);
      source.onmessage = receive;
      source.onerror = () => {
        setConnected(false);
        // The browser resumes a dropped stream itself, but gives up on a refusal such as 503.
        if (source.readyState !== EventSource.CLOSED) return;
        void refresh?.("job");
        reconnecting = window.setTimeout(connect, RECONNECT_MS);
      };
    }

    connect();
    return () => {
      source.close();
      clearTimeout(drawing);
      clearTimeout(reconnecting);
    };
  }, [job.id]);

  return { events, connected };
}
