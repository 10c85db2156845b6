import type { PolicyChanges, PolicyDefinition } from "../api/generated";

/** The fields that differ, so that what a colleague has meanwhile done to the others stays. */
export function changesTo(old: PolicyDefinition, policy: PolicyDefinition): PolicyChanges {
  const differs = (field: keyof PolicyDefinition): boolean =>
    JSON.stringify(old[field]) !== JSON.stringify(policy[field]);
  // An empty text removes an expression, since `null` leaves it.
  const fields = Object.entries({ ...policy, using: policy.using ?? "", withCheck: policy.withCheck ?? "" });
  return Object.fromEntries(fields.filter(([field]) => differs(field as keyof PolicyDefinition)));
}
