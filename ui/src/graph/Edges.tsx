import { memo, type ReactNode } from "react";

import type { GraphEdge, GraphEdgeKind, GraphView } from "../api/generated";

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
