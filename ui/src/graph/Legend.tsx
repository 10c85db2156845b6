import type { ReactNode } from "react";

import type { GraphEdgeKind, GraphView, Label } from "../api/generated";
import { LabelIcon } from "../components/Chip";
import { capitalise } from "../lib/text";
import { EDGE_KINDS } from "./Edges";

const LABELS: Label[] = ["user", "group", "role", "system"];

const MEANINGS: Record<GraphEdgeKind, string> = {
  inherits: "Inherits",
  setOnly: "Only after SET ROLE",
  noAccess: "Neither inherits nor SET ROLE",
};

/** Explains only what the picture uses. */
export function Legend({ view }: { view: GraphView }): ReactNode {
  const labels = LABELS.filter((label) => view.nodes.some((node) => node.label === label));
  const kinds = EDGE_KINDS.filter((kind) => view.edges.some((edge) => edge.kind === kind)).reverse();
  return (
    <ul className="graph-legend" aria-label="Legend">
      {labels.map((label) => (
        <li key={label}>
          <LabelIcon label={label} />
          {capitalise(label)}
        </li>
      ))}
      {kinds.map((kind) => (
        <li key={kind}>
          <svg width="26" height="8" aria-hidden>
            <path className={`graph-line ${kind}`} d="M0 4H20" />
            <path className="graph-arrow" d="M26 4l-7 -3.5v7z" />
          </svg>
          {MEANINGS[kind]}
        </li>
      ))}
    </ul>
  );
}
