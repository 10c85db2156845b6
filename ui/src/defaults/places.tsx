import type { ReactNode } from "react";

import type { ObjectName } from "../api/generated";
import { RoleLink } from "../navigation/links";
import { useSession } from "../session/session";

/** Where a rule for the whole server is kept. */
export const EVERYWHERE: ObjectName = { database: null, kind: "system", name: "system" };

/** The creator of a rule that holds whoever makes the object. */
export const ALL_ROLES = "PUBLIC";

/** Whether a rule can be for the whole server, and for all roles. */
export function useWideRules(): boolean {
  return useSession().info.kinds.some(({ kind }) => kind === EVERYWHERE.kind);
}

export function Creator({ name }: { name: string }): ReactNode {
  return useWideRules() && name === ALL_ROLES ? <span className="name">All roles</span> : <RoleLink name={name} />;
}
