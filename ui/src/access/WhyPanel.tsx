import "./access.css";

import { Check, CircleHelp, LogIn, X } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { Access, Explanation, ObjectName, Question } from "../api/generated";
import { useCommand } from "../api/queries";
import { IconButton } from "../components/Button";
import { Badge } from "../components/Chip";
import { Select } from "../components/Fields";
import { ErrorState, LoadingState } from "../components/States";
import { classes } from "../lib/text";
import { useLingering } from "../lib/useLingering";
import { SentenceText, Steps } from "./Steps";

/** Holding, using and reaching are three answers, and are shown as three. */
function Verdicts({ explanation: { holds, answer, reach, pending } }: { explanation: Explanation }): ReactNode {
  return (
    <>
      <Badge tone={holds ? "good" : "neutral"} title="What the server's has_…_privilege function says">
        {holds ? <Check aria-hidden /> : <X aria-hidden />}
        {holds ? "Holds it" : "Does not hold it"}
      </Badge>
      <Badge
        tone={answer === "yes" ? "good" : answer === "no" ? "danger" : "warning"}
        title="Whether the statement would pass every check"
      >
        {answer === "yes" ? <Check aria-hidden /> : answer === "no" ? <X aria-hidden /> : <CircleHelp aria-hidden />}
        {{ yes: "Can use it", no: "Cannot use it", unknown: "Use is uncertain" }[answer]}
      </Badge>
      {reach.length > 0 && (
        <Badge tone="accent">
          <LogIn aria-hidden />
          Available with SET ROLE
        </Badge>
      )}
      {pending && (
        <Badge tone="accent" title="The server, as it is now, gives another answer">
          once pending changes are applied
        </Badge>
      )}
    </>
  );
}

interface WhyProps {
  question: Question;
  /** What the role has on the object. Where that is only some columns, the reason is given a column at a time. */
  access?: Access;
  /** Controls for changing the question. */
  children?: ReactNode;
  onClose: () => void;
}

export function WhyPanel({ question, access, children, onClose }: WhyProps): ReactNode {
  const columns = access?.privileges.find((held) => held.privilege === question.privilege)?.columns?.held ?? [];
  // An empty string is the whole table.
  const [chosen, setChosen] = useState<string | null>(null);
  const column = chosen === "" || columns.includes(chosen ?? "") ? chosen : columns[0];
  const whole = question.object;
  const object: ObjectName = column ? { ...whole, kind: "column", name: `${whole.name}.${column}` } : whole;
  const { data, error, isPlaceholderData, refetch } = useCommand("explain", { ...question, object });
  const lingering = useLingering(isPlaceholderData);
  const explanation = error ? undefined : data;
  return (
    <section className={classes("pane why", lingering && "lingering")} aria-label="Why" aria-busy={isPlaceholderData}>
      <header className="why-header">
        <h3 aria-live="polite">{explanation && <SentenceText sentence={explanation.headline} />}</h3>
        <IconButton small label="Close the explanation" icon={X} onClick={onClose} />
      </header>
      {error && <ErrorState error={error} retry={() => void refetch()} />}
      {!error && !explanation && <LoadingState />}
      {explanation && (
        <div className="scroll why-body">
          <div className="row wrap">
            <Verdicts explanation={explanation} />
            <span className="spacer" />
            {columns.length > 0 && (
              <Select
                aria-label="Column to explain"
                value={column ?? ""}
                onChange={(event) => setChosen(event.target.value)}
              >
                {columns.map((name) => (
                  <option key={name} value={name}>
                    Column {name}
                  </option>
                ))}
                <option value="">All columns</option>
              </Select>
            )}
            {children}
          </div>
          <Steps explanation={explanation} />
        </div>
      )}
    </section>
  );
}
