import { Lightbulb, Plus, Wrench } from "lucide-react";
import type { ReactNode } from "react";

import { SentenceText, Step } from "../access/Steps";
import type { Cure } from "../api/generated";
import { CopyButton } from "../components/Button";
import { Message } from "../components/Message";
import { Section } from "../components/Section";
import { EditButton } from "../editing/EditButton";
import { plural } from "../lib/text";
import { usePending } from "../pending/pending";

const MOST_ADVICE = 20;

export function CureCard({ cure: { edits, titles, advice, then } }: { cure: Cure }): ReactNode {
  const { stage } = usePending();
  const remedies = advice.filter(({ remedy }) => remedy !== null);
  if (edits.length + remedies.length === 0) return null;
  const button = edits.length > 0 && (
    <EditButton small variant="primary" icon={Wrench} onClick={() => void stage(edits)}>
      Stage the cure
    </EditButton>
  );
  return (
    <Section title="The cure" actions={button}>
      <ul className="steps">
        {titles.map((title, index) => (
          <Step key={index} icon={Plus} label="Change">
            <span>
              <Message text={title} />
            </span>
          </Step>
        ))}
        {remedies.slice(0, MOST_ADVICE).map(({ problem, remedy, grant }, index) => (
          <Step
            key={index}
            icon={Lightbulb}
            label="By hand"
            action={grant !== null && <CopyButton text={grant}>Copy</CopyButton>}
          >
            {remedy && <SentenceText sentence={remedy} />}
            {grant !== null && <code>{grant}</code>}
            {remedies.length + edits.length > 1 && (
              <span className="muted">
                <SentenceText sentence={problem} />
              </span>
            )}
          </Step>
        ))}
      </ul>
      {remedies.length > MOST_ADVICE && <p className="muted">And {plural(remedies.length - MOST_ADVICE, "more")}.</p>}
      {edits.length > 0 && then === "no" && <p className="muted">The grants alone will not make it pass.</p>}
    </Section>
  );
}
