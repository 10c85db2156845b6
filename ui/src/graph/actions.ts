import { createContext } from "react";

import type { GraphNode } from "../api/generated";

/** What can be done to a node, from the node itself, its menu, the side panel or the keyboard. */
export interface NodeActions {
  select: (role: string | null) => void;
  /** Selects it and brings it into view, opening whatever hides it. */
  jumpTo: (role: string) => void;
  open: (role: string) => void;
  showNeighbours: (role: string) => void;
  toggleBranch: (node: GraphNode) => void;
  toggleUsers: (node: GraphNode) => void;
}

export const ActionsContext = createContext<NodeActions | null>(null);

/** What toggling would do to a node just now. `null` where it would do nothing. */
export interface Toggles {
  branch: "Collapse" | "Expand" | null;
  users: "Show users" | "Hide users" | null;
}

/** The users of the role in the middle are always drawn. */
export function togglesOf(node: GraphNode, opened: string[], centre: string | null): Toggles {
  const users = opened.includes(node.name) && !node.collapsed ? "Hide users" : "Show users";
  return {
    branch: node.collapsed ? "Expand" : node.collapsible ? "Collapse" : null,
    users: node.users > 0 && node.name !== centre ? users : null,
  };
}
