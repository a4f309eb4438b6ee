import { ActionIcon } from "@mantine/core";
import { useElementSize } from "@mantine/hooks";
import type { Core, ElementDefinition, StylesheetJson } from "cytoscape";
import { Maximize, ZoomIn, ZoomOut } from "lucide-react";
import { useEffect, useEffectEvent, useMemo, useRef, useState } from "react";
import { Failure } from "../../components/Failure";
import { IconButton } from "../../components/IconButton";
import { useLibrary } from "../useLibrary";
import classes from "./canvas.module.css";

/** Elements with their positions, inside a sheet of this size. */
export interface Drawing {
  elements: ElementDefinition[];
  width: number;
  height: number;
  /** A point to bring into view. */
  focus?: { x: number; y: number };
}

interface Props {
  label: string;
  /** Lays the graph out for a frame of this width. Keep it stable between renders. */
  draw: (width: number) => Drawing;
  style: StylesheetJson;
  /** Shows all of the graph at first, however small that makes it. */
  opensWhole?: boolean;
  /** Gets the data of the node that was clicked, or null for the background. */
  onPick?: (data: Record<string, unknown> | null) => void;
}

const TALLEST = 638;
export const TALLEST_WHOLE = 860;
// A graph that fits its frame at this zoom or more starts whole; a larger one scrolls.
const LEGIBLE_ZOOM = 0.75;

/** A graph that scrolls like a page. The canvas is only as large as its frame, and pans as the frame scrolls. */
export function GraphCanvas({ label, draw, style, opensWhole, onPick }: Props) {
  const { data: cytoscape, error } = useLibrary("cytoscape", () => import("cytoscape"));
  const { ref: measured, width } = useElementSize();
  const frame = useRef<HTMLElement>(null);
  const holder = useRef<HTMLDivElement>(null);
  const [graph, setGraph] = useState<Core | null>(null);
  const [chosenZoom, setZoom] = useState<number | null>(null);
  const drawing = useMemo(() => draw(width), [draw, width]);
  const tallest = Math.min(opensWhole ? TALLEST_WHOLE : TALLEST, drawing.height);
  const whole = Math.min(1, (width || drawing.width) / drawing.width, tallest / drawing.height);
  const zoom = Math.max(whole, chosenZoom ?? (opensWhole || whole >= LEGIBLE_ZOOM ? whole : 1));
  const height = opensWhole ? Math.min(tallest, Math.ceil(drawing.height * zoom)) : tallest;
  const indent = Math.max(0, (width - drawing.width * zoom) / 2);
  const picked = useEffectEvent((data: Record<string, unknown> | null) => onPick?.(data));
  const follow = () =>
    graph?.pan({ x: indent - (frame.current?.scrollLeft ?? 0), y: -(frame.current?.scrollTop ?? 0) });

  useEffect(() => {
    if (!cytoscape) return;
    const created = cytoscape({
      container: holder.current,
      style,
      // Labels at fractional positions blur on a canvas of the screen's own resolution.
      pixelRatio: Math.max(2, devicePixelRatio),
      userZoomingEnabled: false,
      userPanningEnabled: false,
      boxSelectionEnabled: false,
      autoungrabify: true,
      autounselectify: true,
    });
    created.on("tap", ({ target }) => {
      if (target === created || target.isNode()) picked(target === created ? null : target.data());
    });
    created.on("mouseover mouseout", "node", ({ type, target }) => {
      holder.current?.setAttribute("title", (type === "mouseover" && target.data("hint")) || "");
    });
    setGraph(created);
    return () => created.destroy();
  }, [cytoscape, style]);

  useEffect(() => {
    graph?.batch(() => {
      graph.elements().remove();
      graph.add(structuredClone(drawing.elements));
    });
  }, [graph, drawing]);

  useEffect(() => {
    graph?.resize().zoom(zoom);
    // However small the graph is drawn, its critical path stays bold.
    graph?.edges(".critical").style("width", 3 / Math.min(1, zoom));
    follow();
  });

  const [focusX, focusY] = [drawing.focus?.x, drawing.focus?.y];
  useEffect(() => {
    const scroller = frame.current;
    if (!scroller || focusX === undefined || focusY === undefined) return;
    const centred = (at: number, scrolled: number, size: number) =>
      at > scrolled + 20 && at < scrolled + size - 20 ? scrolled : at - size / 2;
    scroller.scrollTo(
      centred(focusX * zoom, scroller.scrollLeft, scroller.clientWidth),
      centred(focusY * zoom, scroller.scrollTop, scroller.clientHeight),
    );
  }, [focusX, focusY, zoom]);

  if (error) return <Failure title="The graph could not be loaded" error={error} />;
  return (
    <div className={classes.graph}>
      <section
        ref={frame}
        className={classes.frame}
        style={{ maxHeight: tallest + 20 }}
        aria-label={label}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must take the keyboard.
        tabIndex={0}
        onScroll={follow}
      >
        {/* As wide as the frame less its scroll bar. */}
        <div ref={measured} />
        <div
          style={{
            width: Math.max(width, Math.floor(drawing.width * zoom)),
            height: Math.max(height, Math.floor(drawing.height * zoom)),
          }}
        >
          <div className={classes.viewport} style={{ width, height }}>
            <div ref={holder} className={classes.canvas} />
          </div>
        </div>
      </section>
      {(whole < 1 || zoom !== 1) && (
        <ActionIcon.Group className={classes.zoom} data-repeats>
          <IconButton label="Enlarge the graph" icon={ZoomIn} onClick={() => setZoom(Math.min(2, zoom * 1.25))} />
          <IconButton label="Shrink the graph" icon={ZoomOut} onClick={() => setZoom(Math.max(whole, zoom / 1.25))} />
          <IconButton
            label={zoom === 1 ? "Show the whole graph" : "Back to full size"}
            icon={Maximize}
            onClick={() => setZoom(zoom === 1 ? whole : 1)}
          />
        </ActionIcon.Group>
      )}
    </div>
  );
}
