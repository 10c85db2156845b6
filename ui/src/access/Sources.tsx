import type { ReactNode } from "react";

import type { Origin } from "../api/generated";
import { RoleLink } from "../navigation/links";

/** `Access.sources` stops at this many. */
const MOST_SOURCES = 10;

function wordsFor(origin: Origin): string {
  switch (origin.type) {
    case "direct":
      return "Direct";
    case "owner":
      return "Direct, as owner";
    case "superuser":
      return "Superuser";
    case "public":
      return "↑ PUBLIC";
    case "role":
      return `↑ ${origin.role}`;
    case "setRole":
      return `SET ROLE ${origin.role}`;
  }
}

/** The nearest source, and a count of the others. */
export function Sources({ sources }: { sources: Origin[] }): ReactNode {
  const [nearest, ...others] = sources;
  if (!nearest) return null;
  return (
    <>
      {"role" in nearest ? (
        <span className="source">
          {nearest.type === "role" ? "↑ " : "SET ROLE "}
          <RoleLink name={nearest.role} />
        </span>
      ) : (
        <span className={nearest.type === "public" ? "source" : "truncate"}>{wordsFor(nearest)}</span>
      )}
      {others.length > 0 && (
        <span className="faint" title={others.map(wordsFor).join("\n")}>
          +{others.length}
          {sources.length >= MOST_SOURCES && " or more"}
        </span>
      )}
    </>
  );
}

export function sourceRoles(sources: Origin[]): string[] {
  return [...new Set(sources.flatMap((origin) => ("role" in origin ? [origin.role] : [])))];
}
