import type { Label, ObjectName } from "../api/generated";

export type Section = "users" | "groups" | "roles" | "objects";
export type RoleTab = "privileges" | "members" | "memberOf" | "hierarchy" | "defaults" | "attributes";
export type ObjectTab = "access" | "policies" | "reads" | "defaults";

/** Everything that Back restores. */
export interface Place {
  section: Section;
  view: "table" | "graph";
  /** Whether system roles are listed. */
  system: boolean;
  role: string | null;
  roleTab: RoleTab;
  object: ObjectName | null;
  objectTab: ObjectTab;
}

export interface History {
  past: Place[];
  place: Place;
  future: Place[];
}

export type Move = { type: "go" | "replace"; change: Partial<Place> } | { type: "back" | "forward" };

const MOST_REMEMBERED = 200;

export const START: History = {
  past: [],
  place: {
    section: "roles",
    view: "table",
    system: false,
    role: null,
    roleTab: "privileges",
    object: null,
    objectTab: "access",
  },
  future: [],
};

export function move(history: History, step: Move): History {
  const { past, place, future } = history;
  switch (step.type) {
    case "go": {
      const next = { ...place, ...step.change };
      if (JSON.stringify(next) === JSON.stringify(place)) return history;
      return { past: [...past, place].slice(-MOST_REMEMBERED), place: next, future: [] };
    }
    case "replace":
      return { past, place: { ...place, ...step.change }, future };
    case "back": {
      const previous = past.at(-1);
      return previous ? { past: past.slice(0, -1), place: previous, future: [place, ...future] } : history;
    }
    case "forward": {
      const [next, ...rest] = future;
      return next ? { past: [...past, place], place: next, future: rest } : history;
    }
  }
}

/** The list in which a role with this label is found. */
export function listing(label: Label, current: Section): Partial<Place> {
  if (label === "system") return { section: "roles", system: true };
  if (label === "user") return { section: "users" };
  return { section: label === "group" && current === "groups" ? "groups" : "roles" };
}
