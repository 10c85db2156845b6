/** Where to look. Each function gives the next viewport. */
import type { Dimensions, Rect, Viewport } from "@xyflow/react";

import type { GraphNode, GraphView } from "../api/generated";
import { least } from "./family";

export const MOST_ZOOM = 2;
const READING_ZOOM = 0.9;
const CLOSEST_FIT = 1.3;
const MARGIN = 24;
/** The legend and the zoom buttons. */
const FOOTER = 32;

export function fitted(picture: Dimensions, canvas: Dimensions): Viewport {
  const room = { width: canvas.width - 2 * MARGIN, height: canvas.height - 2 * MARGIN - FOOTER };
  const zoom = Math.min(
    CLOSEST_FIT,
    Math.max(room.width, 1) / picture.width,
    Math.max(room.height, 1) / picture.height,
  );
  return centred({ x: 0, y: 0, width: picture.width, height: picture.height }, canvas, zoom);
}

/** On `node`, near enough to read. */
export function closeOn(node: Rect, canvas: Dimensions, zoom: number): Viewport {
  return centred(node, canvas, Math.max(zoom, READING_ZOOM));
}

function centred(box: Rect, canvas: Dimensions, zoom: number): Viewport {
  return {
    x: Math.round(canvas.width / 2 - (box.x + box.width / 2) * zoom),
    y: Math.round((canvas.height - FOOTER) / 2 - (box.y + box.height / 2) * zoom),
    zoom,
  };
}

/** The least pan that has all of `node` in sight. */
export function showing(node: Rect, canvas: Dimensions, { x, y, zoom }: Viewport): Viewport {
  const within = (offset: number, start: number, length: number, room: number): number =>
    Math.max(MARGIN / 2 - start * zoom, Math.min(offset, room - MARGIN / 2 - (start + length) * zoom));
  return {
    x: within(x, node.x, node.width, canvas.width),
    y: within(y, node.y, node.height, canvas.height - FOOTER),
    zoom,
  };
}

/** After a new layout, keeps one node where it was on screen: `preferred` if in sight, or else the most central. */
export function anchored(
  [before, after]: [GraphView, GraphView],
  preferred: string | null,
  canvas: Dimensions,
  viewport: Viewport,
): Viewport {
  const { x, y, zoom } = viewport;
  const now = new Map(after.nodes.map((node) => [node.name, node]));
  const distance = (node: GraphNode): number => {
    const across = Math.abs(x + (node.x + node.width / 2) * zoom - canvas.width / 2);
    const down = Math.abs(y + (node.y + node.height / 2) * zoom - canvas.height / 2);
    return node.name === preferred && across < canvas.width / 2 && down < canvas.height / 2 ? -1 : across + down;
  };
  const old = least(
    before.nodes.filter((node) => now.has(node.name)),
    distance,
  );
  const moved = old && now.get(old.name);
  if (!old || !moved) return fitted(after, canvas);
  return { x: x + (old.x - moved.x) * zoom, y: y + (old.y - moved.y) * zoom, zoom };
}
