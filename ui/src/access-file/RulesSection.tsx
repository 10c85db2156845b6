import { Check, X } from "lucide-react";
import type { ReactNode } from "react";

import { SentenceText, Step } from "../access/Steps";
import type { RuleStatus } from "../api/generated";
import { Section } from "../components/Section";
import { Message } from "../components/States";
import { SeverityBadge } from "../findings/severity";
import { formatCount, visible } from "../lib/text";

function Rule({ rule: { name, text, severity, errors, breaches, total } }: { rule: RuleStatus }): ReactNode {
  const holds = total + errors.length === 0;
  return (
    <Step
      icon={holds ? Check : X}
      label={holds ? "Holds" : "Broken"}
      className={holds ? "met" : "unmet"}
      action={!holds && <SeverityBadge severity={severity} />}
    >
      <strong>{visible(name)}</strong>
      <span className="muted">
        <Message text={text} />
      </span>
      {errors.map((error) => (
        <span key={error}>
          <Message text={error} />
        </span>
      ))}
      {breaches.map(({ what, path }, index) => (
        <div key={index} className="breach">
          <SentenceText sentence={what} />
          <ol className="muted" aria-label="The path">
            {path.map((step, position) => (
              <li key={position}>
                <SentenceText sentence={step} />
              </li>
            ))}
          </ol>
        </div>
      ))}
      {total > breaches.length && (
        <span className="muted">And {formatCount(total - breaches.length)} more, which Findings lists.</span>
      )}
    </Step>
  );
}

export function RulesSection({ rules }: { rules: RuleStatus[] }): ReactNode {
  return (
    <Section title="Rules">
      {rules.length === 0 && (
        <p className="muted">
          The file has no rules. To write one, open “Who can get at this” on a table or column, and choose “Keep it this
          way”.
        </p>
      )}
      <ul className="steps" aria-label="Rules">
        {rules.map((rule) => (
          <Rule key={rule.name} rule={rule} />
        ))}
      </ul>
    </Section>
  );
}
