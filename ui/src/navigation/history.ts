import type { Badge, Label, ObjectName, Sides } from "../api/generated";

export type RoleSection = "users" | "groups" | "roles";
export type Section =
  | RoleSection
  | "overview"
  | "ask"
  | "people"
  | "timed"
  | "objects"
  | "policies"
  | "tenants"
  | "findings"
  | "decisions"
  | "file"
  | "activity"
  | "audit"
  | "snapshots"
  | "mine";
export type RoleTab =
  | "profile"
  | "privileges"
  | "usage"
  | "matrix"
  | "members"
  | "memberOf"
  | "hierarchy"
  | "defaults"
  | "attributes"
  | "history";
export type ObjectTab = "access" | "who" | "matrix" | "policies" | "reads" | "defaults";

/** Everything that Back restores. */
export interface Place {
  section: Section;
  view: "table" | "graph";
  /** The role whose neighbours alone the graph shows. */
  around: string | null;
  /** Whether system roles are listed. */
  system: boolean;
  /** Narrows the users to those that have it. */
  badge: Badge | null;
  role: string | null;
  roleTab: RoleTab;
  object: ObjectName | null;
  objectTab: ObjectTab;
  /** The table that is open among the policies. */
  table: ObjectName | null;
  /** Whether the audit trail shown is everyone's, rather than this computer's. */
  sharedTrail: boolean;
  /** The entry that is open in the audit trail. */
  entry: number | null;
  /** The id of the finding, or group of findings, that is open. */
  finding: string | null;
  /** What is being compared among the snapshots. */
  sides: Sides | null;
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
    section: "overview",
    view: "table",
    around: null,
    system: false,
    badge: null,
    role: null,
    roleTab: "profile",
    object: null,
    objectTab: "access",
    table: null,
    sharedTrail: false,
    entry: null,
    finding: null,
    sides: null,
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

export function listsRoles(section: Section): section is RoleSection {
  return section === "users" || section === "groups" || section === "roles";
}

/** The list in which a role with this label is found. */
export function listing(label: Label, current: Section): Partial<Place> {
  if (label === "system") return { section: "roles", system: true };
  if (label === "user") return { section: "users", badge: null };
  return { section: label === "group" && current !== "roles" ? "groups" : "roles" };
}
