import type { Attribute } from "../api/generated";

/** Each attribute with its title, in the order to list them. */
export function attributeTitles(membershipOptions: boolean): [Attribute, string][] {
  return [
    ["login", "Can log in"],
    ["superuser", "Superuser"],
    ["createRole", "Can create roles"],
    ["createDatabase", "Can create databases"],
    ["replication", "Can replicate"],
    ["bypassRowSecurity", "Bypasses row security"],
    ["inherit", membershipOptions ? "New memberships inherit" : "Inherits from its roles"],
  ];
}
