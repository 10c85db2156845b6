import type { ReactNode } from "react";

import type { Preview, Warning, WarningId } from "../api/generated";
import { plural } from "../lib/text";
import { Tallies } from "../pending/Tallies";

const BEYOND_PRIVILEGES: { ids: WarningId[]; words: string }[] = [
  { ids: ["escalation", "attribute-gained", "role-available"], words: "New powers" },
  { ids: ["right-lost"], words: "Fewer powers" },
  { ids: ["lock-out"], words: "Fewer rows" },
  { ids: ["rows-exposed"], words: "More rows" },
];

/** The changes of access that no count of privileges shows: `New powers for 2 roles`. */
export function beyondPrivileges(warnings: Warning[]): string[] {
  return BEYOND_PRIVILEGES.flatMap(({ ids, words }) => {
    const found = warnings.filter((warning) => ids.includes(warning.id));
    const roles = new Set(found.flatMap((warning) => warning.roles)).size;
    if (found.length === 0) return [];
    return roles === 0 ? words : `${words} for ${plural(roles, "role")}`;
  });
}

/** What a plan does, in a few words. Of one that has a problem, nothing is claimed. */
export function Outcome({ preview: { problems, warnings, gaining, losing } }: { preview: Preview }): ReactNode {
  if (problems.length > 0) return null;
  const beyond = beyondPrivileges(warnings);
  return (
    <>
      {beyond.map((words) => (
        <strong key={words} className="loss truncate">
          {words}
        </strong>
      ))}
      <Tallies gaining={gaining} losing={losing} complete={beyond.length === 0} />
    </>
  );
}
