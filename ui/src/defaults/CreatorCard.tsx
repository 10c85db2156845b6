import { Plus } from "lucide-react";
import type { ReactNode } from "react";

import type { Cell, Edit, FutureCreator, FutureGrant, FutureQuestion, GrantState, ObjectName } from "../api/generated";
import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { sameObject } from "../lib/objects";
import { capitalise, formatCount } from "../lib/text";
import { Box } from "../matrix/Box";
import { RoleLink } from "../navigation/links";
import { usePending } from "../pending/pending";
import { useSession } from "../session/session";
import { Creator } from "./places";

function throughout(place: ObjectName): string {
  return place.kind === "system" ? "everywhere" : `in all of ${place.name}`;
}

interface CardProps {
  question: FutureQuestion;
  privileges: string[];
  creator: FutureCreator;
}

/** What one role's new objects will give to whom. A dashed box comes from a wider rule. */
export function CreatorCard({
  question: { within, kind },
  privileges,
  creator: { creator, owns, grants },
}: CardProps): ReactNode {
  const { cannotWrite } = useSession().info;
  const { stage } = usePending();
  const edit = useEditor();
  const grantees = [...new Set(grants.map((grant) => grant.grantee))];

  const cellFor = (role: string | null, privilege: string): ReactNode => {
    const given = grants.filter((grant) => grant.grantee === role && grant.privilege === privilege);
    const kept = given.filter((grant) => grant.pending !== "removed");
    const own = kept.find((grant) => sameObject(grant.within, within));
    const wider: FutureGrant | undefined = kept.find((grant) => grant !== own);
    const cell: Cell = {
      direct: own ? "all" : "none",
      grantable: kept.some((grant) => grant.grantable),
      inherited: wider ? { type: "direct" } : null,
      columns: 0,
      blocked: false,
      pending: given.find((grant) => grant.pending !== null)?.pending ?? null,
    };
    const setting = (where: ObjectName, to: GrantState): Edit[] => [
      { type: "setDefault", creator, within: where, kind, role, privileges: [privilege], to },
    ];
    const toggle = (): void => {
      if (cannotWrite !== null) return;
      if (own || !wider) return void stage(setting(within, own ? "none" : "granted"));
      edit({
        type: "confirm",
        title: `Stop giving ${privilege} ${throughout(wider.within)}?`,
        description: "A wider rule gives it, and a rule here can only add to that.",
        edits: setting(wider.within, "none"),
      });
    };
    return (
      <td key={privilege}>
        <button
          type="button"
          role="checkbox"
          aria-checked={kept.length > 0}
          aria-disabled={cannotWrite !== null || undefined}
          aria-label={`${privilege} for ${role ?? "PUBLIC"}`}
          title={cannotWrite !== null ? capitalise(cannotWrite) : wider && `Given ${throughout(wider.within)}`}
          onClick={toggle}
        >
          <Box cell={cell} />
        </button>
      </td>
    );
  };

  return (
    <article className="future" aria-label={`Made by ${creator}`}>
      <header className="row">
        <h3 className="row">
          Made by <Creator name={creator} />
        </h3>
        <span className="muted truncate">
          {owns === 0 ? "owns none here today" : `owns ${formatCount(owns)} here today`}
        </span>
        <span className="spacer" />
        <EditButton small icon={Plus} onClick={() => edit({ type: "default", creator, within, kind })}>
          Grant to a role
        </EditButton>
      </header>
      {grantees.length === 0 ? (
        <p className="muted">It is granted to nobody.</p>
      ) : (
        <table className="future-grid">
          <thead>
            <tr>
              <td />
              {privileges.map((privilege) => (
                <th key={privilege} scope="col">
                  {privilege}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {grantees.map((role) => (
              <tr key={JSON.stringify(role)}>
                <th scope="row">
                  <RoleLink name={role} />
                </th>
                {privileges.map((privilege) => cellFor(role, privilege))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </article>
  );
}
