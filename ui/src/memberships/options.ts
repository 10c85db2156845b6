import type { MembershipOptions, SessionInfo } from "../api/generated";

export const MEANINGS: Record<keyof MembershipOptions, string> = {
  inherit: "The member has the role’s privileges without asking",
  set: "The member can SET ROLE to the role",
  admin: "The member can grant the role to others",
};

/** The options that a membership can be given on this server. */
export function offeredOptions({ membershipOptions, capabilities }: SessionInfo): (keyof MembershipOptions)[] {
  return (["inherit", "set", "admin"] as const).filter((option) =>
    option === "admin" ? capabilities.adminOption : membershipOptions,
  );
}
