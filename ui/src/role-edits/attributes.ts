import type { Attribute, SessionInfo } from "../api/generated";

/** Each attribute that the server has, with its title, in the order to list them. */
export function attributeTitles({ membershipOptions, capabilities }: SessionInfo): [Attribute, string][] {
  const all: [Attribute, string][] = [
    ["login", "Can log in"],
    ["superuser", "Superuser"],
    ["createRole", "Can create roles"],
    ["createDatabase", "Can create databases"],
    ["replication", "Can replicate"],
    ["bypassRowSecurity", "Bypasses row-level security"],
    ["inherit", membershipOptions ? "New memberships inherit" : "Inherits from its roles"],
  ];
  return all.filter(([attribute]) => capabilities.attributes.includes(attribute));
}
