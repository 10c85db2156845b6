import type { ReactNode } from "react";

import type { EscalationPath } from "../api/generated";
import { EscalationSteps } from "../findings/EscalationSteps";
import { plural, visible } from "../lib/text";

/** What lies behind a warning or a new power, folded away: the path, and all the roles that it is about. */
export function Particulars({ roles, path }: { roles: string[]; path: EscalationPath | null }): ReactNode {
  return (
    <>
      {path && (
        <details className="particulars">
          <summary>Escalation path</summary>
          <EscalationSteps path={path} />
        </details>
      )}
      {roles.length > 1 && (
        <details className="particulars">
          <summary>All {plural(roles.length, "role")}</summary>
          <p className="selectable">{roles.map((role) => visible(role)).join(", ")}</p>
        </details>
      )}
    </>
  );
}
