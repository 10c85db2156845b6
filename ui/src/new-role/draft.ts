import type { Edit, MissingGrant, ObjectName } from "../api/generated";
import { sameObject } from "../lib/objects";

export interface Grant {
  object: ObjectName;
  privileges: string[];
}

/** What has been entered in the form. */
export interface Draft {
  name: string;
  description: string;
  login: boolean;
  inherits: string[];
  grants: Grant[];
}

export const BLANK: Draft = { name: "", description: "", login: false, inherits: [], grants: [] };

/** A grant with nothing ticked yet is left out. */
export function editsOf({ name, description, login, inherits, grants }: Draft): Edit[] {
  return [
    { type: "createRole", name, description, login },
    ...inherits.map((role): Edit => ({ type: "assign", member: name, role })),
    ...grants
      .filter((grant) => grant.privileges.length > 0)
      .map(({ object, privileges }): Edit => ({ type: "grant", role: name, object, privileges })),
  ];
}

export function withFix(grants: Grant[], { object, privilege }: Pick<MissingGrant, "object" | "privilege">): Grant[] {
  if (!grants.some((grant) => sameObject(grant.object, object)))
    return [...grants, { object, privileges: [privilege] }];
  return grants.map((grant) =>
    sameObject(grant.object, object) ? { object, privileges: [...new Set([...grant.privileges, privilege])] } : grant,
  );
}
