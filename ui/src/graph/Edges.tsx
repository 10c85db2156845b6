import { memo, type ReactNode } from "react";

import type { GraphEdge, GraphEdgeKind, GraphView } from "../api/generated";
import { useCommand } from "../api/queries";

export const EDGE_KINDS: GraphEdgeKind[] = ["noAccess", "setOnly", "inherits"];

interface EdgesProps {
  view: GraphView;
  edges: GraphEdge[];
  className: string;
}

/** Edges arrive routed and take no input, so thousands of them are drawn as a few paths. */
export const Edges = memo(function Edges({ view, edges, className }: EdgesProps): ReactNode {
  const entered = [...new Set(edges.map((edge) => edge.role))].flatMap((role) => view.nodes[role] ?? []);
  return (
    <g className={className}>
      {EDGE_KINDS.map((kind) => (
        <path
          key={kind}
          className={`graph-line ${kind}`}
          d={edges.map((edge) => (edge.kind === kind ? edge.path : "")).join("")}
        />
      ))}
      <path
        className="graph-arrow"
        d={entered.map(({ x, y, height }) => `M${x} ${y + height / 2}l-7 -3.5v7z`).join("")}
      />
    </g>
  );
});

/** The memberships that the pending edits change. One that they remove has no route, so it is drawn straight. */
export function PendingEdges({ view }: { view: GraphView }): ReactNode {
  const { data = [] } = useCommand("changed_memberships", null);
  if (data.length === 0) return null;
  const places = new Map(view.nodes.map(({ name }, place) => [name, place]));
  const routes = new Map(view.edges.map(({ member, role, path }) => [`${member} ${role}`, path]));
  return data.map(({ member, role, mark }) => {
    const [start = -1, end = -1] = [places.get(member), places.get(role)];
    const [from, to] = [view.nodes[start], view.nodes[end]];
    if (!from || !to) return null;
    const straight = `M${from.x + from.width} ${from.y + from.height / 2}L${to.x} ${to.y + to.height / 2}`;
    const key = `${start} ${end}`;
    return <path key={key} className="graph-line" data-pending={mark} d={routes.get(key) ?? straight} />;
  });
}
