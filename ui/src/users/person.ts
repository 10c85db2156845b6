import type { Person } from "../api/generated";

/** The description that keeps a person: `Ada Example <ada@example.com>, part-time`. */
export function describePerson({ displayName, email, note }: Person): string {
  const address = email?.trim() ?? "";
  const name = displayName?.trim() ?? "";
  const who = name === "" && address === "" ? "" : `${name} <${address}>`.trim();
  return [who, note.trim()].filter(Boolean).join(", ");
}

/** Why it would not be read back as typed. */
export function personProblem({ displayName, email }: Person): string | null {
  const address = email?.trim() ?? "";
  if (address !== "" && !/^[^\s<>@]+@[^\s<>]+$/.test(address)) return "that is not an e-mail address";
  return displayName?.includes("<") ? "a display name cannot hold `<`" : null;
}
