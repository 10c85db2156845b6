import type { MembershipOptions } from "../api/generated";

export const MEANINGS: Record<keyof MembershipOptions, string> = {
  inherit: "The member has the role’s privileges without asking",
  set: "The member can SET ROLE to the role",
  admin: "The member can grant the role to others",
};
