import type { Edit, Fix, ObjectName } from "../api/generated";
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

const AS_THE_SERVER_SETS = { admin: null, inherit: null, set: null };

/** A grant with nothing ticked yet is left out. */
export function editsOf({ name, description, login, inherits, grants }: Draft): Edit[] {
  return [
    { type: "createRole", name, description, login },
    ...inherits.map((role): Edit => ({
      type: "assign",
      member: name,
      role,
      options: AS_THE_SERVER_SETS,
      cascade: false,
    })),
    ...grants
      .filter((grant) => grant.privileges.length > 0)
      .map(({ object, privileges }): Edit => ({
        type: "grant",
        role: name,
        objects: [object],
        privileges,
        grantable: false,
      })),
  ];
}

function withGrant(grants: Grant[], added: Grant): Grant[] {
  if (!grants.some((grant) => sameObject(grant.object, added.object))) return [...grants, added];
  return grants.map(({ object, privileges }) => ({
    object,
    privileges: sameObject(object, added.object) ? [...new Set([...privileges, ...added.privileges])] : privileges,
  }));
}

/** The grants with a fix among them. `null` if the fix is anything but more grants to this role. */
export function absorb({ name, grants }: Pick<Draft, "name" | "grants">, fix: Fix): Grant[] | null {
  const added: Grant[] = [];
  for (const edit of fix.edits) {
    if (fix.replaces || edit.type !== "grant" || edit.role !== name || edit.grantable) return null;
    added.push(...edit.objects.map((object) => ({ object, privileges: edit.privileges })));
  }
  return added.reduce(withGrant, grants);
}
