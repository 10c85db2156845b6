import type { ReactNode } from "react";

import type { Tally } from "../api/generated";
import { plural } from "../lib/text";

/** `4 users and 1 role`, or nothing. */
export function whoIn({ users, roles }: Tally): string {
  return [users > 0 && plural(users, "user"), roles > 0 && plural(roles, "role")].filter(Boolean).join(" and ");
}

function phrase(tally: Tally, verb: string): string | null {
  const count = tally.users + tally.roles;
  return count === 0 ? null : `${whoIn(tally)} ${verb}${count === 1 ? "s" : ""} access`;
}

interface TalliesProps {
  gaining: Tally;
  losing: Tally;
  /** They tell the whole story, so that two zeros may be put as "nobody". */
  complete: boolean;
}

/** Who gains and who loses, in a few words. */
export function Tallies({ gaining, losing, complete }: TalliesProps): ReactNode {
  const gains = phrase(gaining, "gain");
  const losses = phrase(losing, "lose");
  return (
    <>
      {gains !== null && <span className="gain truncate">{gains}</span>}
      {losses !== null && <span className="loss truncate">{losses}</span>}
      {complete && gains === null && losses === null && (
        <span className="muted truncate">Nobody gains or loses a privilege</span>
      )}
    </>
  );
}
