import { createContext } from "react";

import type {
  Direction,
  Edit,
  ObjectKind,
  ObjectName,
  PolicyInfo,
  Relative,
  ReviewScope,
  SessionRow,
  SettingRow,
  StagePassword,
  TenantSet,
  TimedRow,
} from "../api/generated";
import { useProvided } from "../lib/context";

/** Each dialog that ends in staging edits, with what it starts from. Where `role` may be `null`, that is PUBLIC. */
export type Task =
  | { type: "role" | "clone" | "password" | "drop" | "endSessions"; role: string }
  | { type: "setting"; role: string; setting?: SettingRow }
  | { type: "assign"; role: string; direction: Direction }
  | { type: "membershipOptions" | "unassign"; role: string; direction: Direction; relatives: Relative[] }
  // Here `null` leaves the role to be chosen.
  | { type: "preset"; role: string | null; schema?: ObjectName }
  | { type: "columns"; role: string | null; table: ObjectName }
  | { type: "owner"; object: ObjectName; owner: string }
  | { type: "default"; creator?: string; role?: string; within?: ObjectName; kind?: ObjectKind }
  | { type: "policy"; table: ObjectName; policy?: PolicyInfo }
  | { type: "newUser"; like?: string; memberOf?: string }
  | { type: "everydayAdmin" | "roster" | "newService" | "readOnlyLogin" }
  | { type: "oneOwner"; schema: ObjectName }
  | { type: "sameAccess" | "person" | "offboard" | "admin" | "login"; user: string }
  | { type: "disable" | "assignMany" | "revokeMany" | "grantsToRole"; users: string[] }
  | { type: "newGroup"; parent?: string }
  | { type: "moveGroup" | "deleteGroup"; group: string }
  | { type: "timed"; member?: string; role?: string }
  | { type: "extend"; timed: TimedRow }
  | { type: "template"; table: ObjectName }
  | { type: "tenantRoles" | "repairTenants"; set: TenantSet; only: string | null }
  | { type: "trim"; role: string }
  | { type: "removals"; scope: ReviewScope }
  | { type: "confirm"; title: string; description: string; edits: Edit[] }
  // The rest stage nothing. Without `role` this is for the whole server.
  | { type: "terraform"; role?: string }
  | { type: "compare"; role: string; other?: string }
  | { type: "logs"; paths: string[] }
  | { type: "ownPassword" | "forgetEvidence" }
  | { type: "handOver"; passwords: StagePassword[] }
  | { type: "endSession"; session: SessionRow };

export const EditorContext = createContext<((task: Task) => void) | null>(null);

export function useEditor(): (task: Task) => void {
  return useProvided(EditorContext);
}

export const CloseEditorContext = createContext<(() => void) | null>(null);

export function useCloseEditor(): () => void {
  return useProvided(CloseEditorContext);
}

/** The props of the dialog for a task. */
export type TaskProps<Type extends Task["type"]> = Omit<Task & { type: Type }, "type">;
