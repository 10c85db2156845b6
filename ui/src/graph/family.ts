/** Walks over what is drawn. */
import type { GraphEdge, GraphNode, GraphView } from "../api/generated";

export type Kinship = "self" | "ancestor" | "descendant";

export interface Family {
  /** By position among the nodes. */
  kin: Map<number, Kinship>;
  upward: GraphEdge[];
  downward: GraphEdge[];
}

/** A node, the roles that it is in and its members, at any depth. Nothing for a position with no node. */
export function familyOf(view: GraphView, start: number): Family {
  const kin = new Map<number, Kinship>();
  if (!view.nodes[start]) return { kin, upward: [], downward: [] };
  kin.set(start, "self");

  const walk = (near: "member" | "role", far: "member" | "role", kinship: Kinship): GraphEdge[] => {
    const leaving = view.nodes.map((): GraphEdge[] => []);
    for (const edge of view.edges) leaving[edge[near]]?.push(edge);
    const met = new Set([start]);
    const edges: GraphEdge[] = [];
    // A set's iterator also visits what is added on the way.
    for (const node of met) {
      for (const edge of leaving[node] ?? []) {
        edges.push(edge);
        met.add(edge[far]);
        kin.set(edge[far], kinship);
      }
    }
    return edges;
  };
  return { kin, upward: walk("member", "role", "ancestor"), downward: walk("role", "member", "descendant") };
}

export type Heading = "left" | "right" | "up" | "down";

/** Where an arrow key leads: sideways along an edge if there is one, otherwise to the nearest node that way. */
export function step(view: GraphView, start: number, heading: Heading): GraphNode | undefined {
  const from = view.nodes[start];
  if (!from) return undefined;
  const linked = view.edges.flatMap(({ member, role }) => {
    if (heading === "right" && member === start) return view.nodes[role] ?? [];
    return heading === "left" && role === start ? (view.nodes[member] ?? []) : [];
  });
  const sideways = heading === "left" || heading === "right";
  const sign = heading === "left" || heading === "up" ? -1 : 1;
  const ahead = (node: GraphNode): number => sign * (sideways ? node.x - from.x : node.y - from.y);
  const aside = (node: GraphNode): number => Math.abs(sideways ? node.y - from.y : node.x - from.x);
  const choices = linked.length > 0 ? linked : view.nodes.filter((node) => ahead(node) > 0);
  return least(choices, (node) => ahead(node) + 4 * aside(node));
}

export function least<Item>(items: Item[], cost: (item: Item) => number): Item | undefined {
  return items.reduce<Item | undefined>((best, item) => (best && cost(best) <= cost(item) ? best : item), undefined);
}
