/** How each thing that the reader does changes what is asked for. */
import type { GraphRequest } from "../api/generated";

export type Shown = Omit<GraphRequest, "system">;

export type Change =
  | { type: "focus"; role: string | null }
  | { type: "lineage"; lineage: boolean }
  | { type: "reveal"; role: string }
  | { type: "branch" | "users"; role: string; open: boolean }
  | { type: "expandAll" };

export function startAt(centre: string | null, selected: string | null): Shown {
  return { around: centre, lineage: centre !== null, collapsed: [], opened: [], reveal: selected };
}

/** `reopened` are the branches that the last reveal opened. They stay open. */
export function changed(before: Shown, change: Change, reopened: string[]): Shown {
  const shown = { ...before, collapsed: before.collapsed.filter((role) => !reopened.includes(role)) };
  switch (change.type) {
    case "focus":
      // On the way back to everything, the role that was in the middle stays in sight, even if it is a user.
      return { ...shown, around: change.role, reveal: change.role === null ? shown.around : null };
    case "lineage":
      return { ...shown, lineage: change.lineage, reveal: null };
    case "reveal":
      return { ...shown, reveal: change.role };
    case "branch":
      return { ...shown, collapsed: including(shown.collapsed, change.role, !change.open), reveal: change.role };
    case "users":
      return {
        ...shown,
        collapsed: including(shown.collapsed, change.role, false),
        opened: including(shown.opened, change.role, change.open),
        reveal: change.role,
      };
    case "expandAll":
      return { ...shown, collapsed: [] };
  }
}

function including(roles: string[], role: string, included: boolean): string[] {
  const others = roles.filter((other) => other !== role);
  return included ? [...others, role] : others;
}
