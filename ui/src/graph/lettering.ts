/** As the view draws back, names grow into the space beside their nodes and so stay readable. */
import type { GraphNode } from "../api/generated";

/** Below this, a node shows only its name. */
export const FAR_ZOOM = 0.62;
/** Kept clear for the arrow into the next node. */
const CLEARANCE = 12;
const MOST_GROWTH = 3;

/** The classes that size the lettering at this zoom. */
export function letteringAt(zoom: number): string {
  if (zoom < 0.4) return "far distant";
  if (zoom < FAR_ZOOM) return "far";
  return zoom < 0.85 ? "midway" : "";
}

/** How wide each node may grow before it meets another. */
export function roomFor(nodes: GraphNode[]): Map<GraphNode, number> {
  const room = new Map(nodes.map((node) => [node, node.width * MOST_GROWTH]));
  const fromTop = [...nodes].sort((a, b) => a.y - b.y);
  fromTop.forEach((node, index) => {
    for (let next = index + 1; next < fromTop.length; next += 1) {
      const other = fromTop[next];
      if (!other || other.y >= node.y + node.height + CLEARANCE) break;
      const [left, right] = node.x < other.x ? [node, other] : [other, node];
      const free = Math.max(left.width, right.x - left.x - CLEARANCE);
      room.set(left, Math.min(room.get(left) ?? free, free));
    }
  });
  return room;
}
