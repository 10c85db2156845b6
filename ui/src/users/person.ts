import type { Person } from "../api/generated";

/** The description that keeps a person: `Ada Example <ada@example.com>, part-time`. */
export function describePerson({ displayName, email, note }: Person): string {
  const address = email?.trim() ?? "";
  const who = [displayName?.trim() ?? "", address === "" ? "" : `<${address}>`].filter(Boolean).join(" ");
  return [who, note.trim()].filter(Boolean).join(", ");
}

/** Why it would not be read back as typed. */
export function personProblem({ displayName, email }: Person): string | null {
  const address = email?.trim() ?? "";
  if (address !== "" && !/^[^\s<>@]+@[^\s<>]+$/.test(address)) return "that is not an e-mail address";
  return address !== "" && displayName?.includes("<") ? "a name beside an address cannot hold `<`" : null;
}
