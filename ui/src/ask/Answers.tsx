import { Check, CircleHelp, Info, TriangleAlert, X } from "lucide-react";
import { useState, type ReactNode } from "react";

import { CheckStep, SentenceText, Step } from "../access/Steps";
import type { Answer, Ask, Diagnosis, JudgedStatement, Judgement, Place, Sentence } from "../api/generated";
import { useCommand } from "../api/queries";
import { Button } from "../components/Button";
import { Badge } from "../components/Chip";
import { Section } from "../components/Section";
import { Banner, EmptyState, ErrorNotice } from "../components/States";
import { formatCount, plural } from "../lib/text";
import { ObjectLink } from "../navigation/links";
import { CureCard } from "./CureCard";

/** How many statements, and how many lines of one, are shown before asking for more. */
const AT_FIRST = 50;

const LOOKS = {
  yes: { tone: "good", Icon: Check, word: "Yes" },
  no: { tone: "danger", Icon: X, word: "No" },
  unknown: { tone: "warning", Icon: CircleHelp, word: "Unknown" },
} as const;

function AnswerBadge({ answer }: { answer: Answer }): ReactNode {
  const { tone, Icon, word } = LOOKS[answer];
  return (
    <Badge tone={tone}>
      <Icon aria-hidden />
      {word}
    </Badge>
  );
}

function Few({ all }: { all: ReactNode[] }): ReactNode {
  const [shown, setShown] = useState(AT_FIRST);
  return (
    <>
      {all.slice(0, shown)}
      {all.length > shown && (
        <li className="step">
          <button type="button" className="link muted" onClick={() => setShown(shown * 4)}>
            Show more of the other {formatCount(all.length - shown)}
          </button>
        </li>
      )}
    </>
  );
}

/** What stands in the way comes first. */
function Needs({
  statement: { checks, obstacles, doubts, warnings, notes },
}: {
  statement: JudgedStatement;
}): ReactNode {
  const lines = (kind: string, sentences: Sentence[], icon: typeof X, className?: string): ReactNode[] =>
    sentences.map((sentence, index) => (
      <Step key={`${kind}${index}`} icon={icon} label={kind} className={className}>
        <SentenceText sentence={sentence} />
      </Step>
    ));
  const steps = (met: boolean): ReactNode[] =>
    checks.flatMap(({ check, certain }, index) =>
      (check.missing === null) === met
        ? [<CheckStep key={index} check={{ ...check, fix: null }} unsure={!certain} />]
        : [],
    );
  const all = [
    ...steps(false),
    ...lines(
      "Obstacle",
      obstacles.map(({ text }) => text),
      X,
      "unmet",
    ),
    ...lines(
      "Not known",
      doubts.map(({ text }) => text),
      CircleHelp,
      "unsure",
    ),
    ...lines("Warning", warnings, TriangleAlert, "unsure"),
    ...steps(true),
    ...lines("Note", notes, Info),
  ];
  if (all.length === 0) return <p className="muted">It takes no privilege.</p>;
  return (
    <ul className="steps">
      <Few all={all} />
    </ul>
  );
}

interface JudgementProps {
  request: Ask;
  judgement: Judgement;
  text: string;
  onSelect: (place: Place) => void;
}

export function JudgementView({ request, judgement, text, onSelect }: JudgementProps): ReactNode {
  const { answer, headline, statements, pending } = judgement;
  const cure = useCommand("cure", request, { enabled: answer !== "yes" });
  const [all, setAll] = useState(false);
  const matters = ({ answer, warnings }: JudgedStatement): boolean => answer !== "yes" || warnings.length > 0;
  const listed = all || statements.length === 1 ? statements : statements.filter(matters);
  const sections = listed.map((statement, index) => {
    const { place } = statement;
    return (
      <li key={place?.start ?? index} className="part">
        {place && statements.length > 1 && (
          <header className="row">
            <AnswerBadge answer={statement.answer} />
            <button
              type="button"
              className="link mono truncate"
              title="Select it in the text"
              onClick={() => onSelect(place)}
            >
              {text.slice(place.start, Math.min(place.end, place.start + 200))}
            </button>
            <span className="spacer" />
            <span className="muted ask-line">line {place.line}</span>
          </header>
        )}
        <Needs statement={statement} />
      </li>
    );
  });
  return (
    <>
      <header className="row wrap ask-headline">
        <AnswerBadge answer={answer} />
        <h2 aria-live="polite">
          <SentenceText sentence={headline} />
        </h2>
        {pending && (
          <Badge tone="accent" title="The server, as it is now, gives another answer">
            once pending changes are applied
          </Badge>
        )}
      </header>
      {answer !== "yes" && cure.error && <ErrorNotice error={cure.error} />}
      {answer !== "yes" && !cure.isPlaceholderData && cure.data && <CureCard cure={cure.data} />}
      {listed.length > 0 && (
        <Section title="What it needs">
          <ul className="parts" aria-label="Statements">
            <Few all={sections} />
          </ul>
        </Section>
      )}
      {listed.length < statements.length && (
        <div>
          <Button small onClick={() => setAll(true)}>
            Show {plural(statements.length - listed.length, "statement that passes", "statements that pass")}
          </Button>
        </div>
      )}
    </>
  );
}

export function DiagnosisView({ diagnosis: { causes, candidates, notes } }: { diagnosis: Diagnosis }): ReactNode {
  const remarks = notes.map((note, index) => <SentenceText key={index} sentence={note} />);
  if (causes.length === 0) {
    return (
      <EmptyState icon={CircleHelp} title="Nothing in the catalog would give this error now">
        {remarks.length > 0 ? remarks : "It may have been put right since, or the session ran as another role."}
      </EmptyState>
    );
  }
  return (
    <>
      <header className="ask-headline">
        <h2 aria-live="polite">
          {causes.length === 1 ? "The cause" : `${causes.length} possible causes, the likeliest first`}
        </h2>
      </header>
      {causes.length > 1 && (
        <Banner tone={candidates.length > 0 ? "warning" : "neutral"}>
          {candidates.length > 0 && (
            <p className="row wrap">
              The name may mean any of
              {candidates.map((object, index) => (
                <ObjectLink key={index} object={object} className="mono" />
              ))}
            </p>
          )}
          <p>Paste the statement with the error, or in its place, for the one answer.</p>
        </Banner>
      )}
      {causes.map(({ condition, reasons, cure }, index) => (
        <div key={index} className="part ask-cause">
          {condition && causes.length > 1 && (
            <h3>
              <SentenceText sentence={condition} />
            </h3>
          )}
          <ul className="steps">
            {reasons.map((reason, position) => (
              <Step key={position} icon={X} label="Cause" className="unmet">
                <SentenceText sentence={reason} />
              </Step>
            ))}
          </ul>
          <CureCard cure={cure} />
        </div>
      ))}
      {remarks.length > 0 && <p className="muted">{remarks}</p>}
    </>
  );
}
