import { ArrowDown, OctagonAlert } from "lucide-react";
import type { ReactNode } from "react";

import { SentenceText } from "../access/Steps";
import type { EscalationPath, Move, Sentence } from "../api/generated";
import { Chip } from "../components/Chip";
import { classes } from "../lib/text";
import { ObjectLink, RoleLink } from "../navigation/links";

const MOVES: Record<Move["type"], string> = {
  setRole: "SET ROLE",
  inherit: "inherits",
  admin: "ADMIN",
  createRole: "CREATEROLE",
  definer: "SECURITY DEFINER",
};

interface Leg {
  /** `null` is PUBLIC. */
  from: string | null;
  how: string;
  inherited: boolean;
  text: Sentence;
  to: (className: string) => ReactNode;
}

function legsOf({ steps, grant }: EscalationPath): Leg[] {
  const legs = steps.map(({ from, how, text, to }): Leg => ({
    from,
    how: MOVES[how.type],
    inherited: how.type === "inherit",
    text,
    to: (className) => <RoleLink name={to} className={className} />,
  }));
  if (grant === null) return legs;
  const to = (className: string): ReactNode => (
    <span className={className}>
      <ObjectLink object={grant.object} />
    </span>
  );
  return [...legs, { from: grant.holder, how: grant.privilege, inherited: false, text: grant.text, to }];
}

/** From the login down to the power, with a stop at each role. */
export function EscalationSteps({ path }: { path: EscalationPath }): ReactNode {
  const legs = legsOf(path);
  const end = (
    <span className="path-end">
      <OctagonAlert aria-hidden />
      {path.end}
    </span>
  );
  if (legs.length === 0) return <p className="escalation-path">{end}</p>;
  return (
    <ol className="escalation-path" aria-label="Escalation path">
      {legs.map(({ from, how, inherited, text, to }, index) => {
        const isLast = index === legs.length - 1;
        return (
          <li key={index}>
            {from !== path.steps[index - 1]?.to && (
              <div className="row">
                {index > 0 && <span className="muted">and, from</span>}
                <RoleLink name={from} className="path-stop" />
              </div>
            )}
            <div className="path-leg">
              <ArrowDown aria-hidden />
              <Chip line={inherited ? "dashed" : "solid"}>{how}</Chip>
              <span className="muted">
                <SentenceText sentence={text} />
              </span>
            </div>
            <div className="row wrap">
              {to(classes("path-stop", isLast && "end"))}
              {isLast && end}
            </div>
          </li>
        );
      })}
    </ol>
  );
}
