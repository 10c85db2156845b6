import { ArrowDown, OctagonAlert } from "lucide-react";
import type { ReactNode } from "react";

import { SentenceText } from "../access/Steps";
import type { EscalationPath, Move } from "../api/generated";
import { Chip } from "../components/Chip";
import { RoleLink } from "../navigation/links";

const MOVES: Record<Move["type"], string> = {
  setRole: "SET ROLE",
  inherit: "inherits",
  admin: "ADMIN",
  createRole: "CREATEROLE",
  definer: "SECURITY DEFINER",
};

/** From the login down to the power, with a stop at each role. */
export function EscalationSteps({ path: { steps, end } }: { path: EscalationPath }): ReactNode {
  return (
    <ol className="escalation-path" aria-label="Escalation path">
      {steps.map(({ from, how, to, text }, index) => {
        const isLast = index === steps.length - 1;
        return (
          <li key={index}>
            {from !== steps[index - 1]?.to && (
              <div className="row">
                {index > 0 && <span className="muted">and, from</span>}
                <RoleLink name={from} className="path-stop" />
              </div>
            )}
            <div className="path-leg">
              <ArrowDown aria-hidden />
              <Chip line={how.type === "inherit" ? "dashed" : "solid"}>{MOVES[how.type]}</Chip>
              <span className="muted">
                <SentenceText sentence={text} />
              </span>
            </div>
            <div className="row wrap">
              <RoleLink name={to} className={isLast ? "path-stop end" : "path-stop"} />
              {isLast && (
                <span className="path-end">
                  <OctagonAlert aria-hidden />
                  {end}
                </span>
              )}
            </div>
          </li>
        );
      })}
    </ol>
  );
}
