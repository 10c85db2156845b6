import "./ask.css";

import { DatabaseBackup, MessageCircleQuestionMark } from "lucide-react";
import { useEffect, useRef, useState, type ReactNode } from "react";

import type { Ask, Place } from "../api/generated";
import { useCommand } from "../api/queries";
import { Button } from "../components/Button";
import { Select } from "../components/Fields";
import { Split } from "../components/Split";
import { Banner, EmptyState, ErrorState, LoadingState, Message } from "../components/States";
import { classes } from "../lib/text";
import { useLingering } from "../lib/useLingering";
import { RoleChoice } from "../roles/RolePicker";
import { useSession } from "../session/session";
import { DiagnosisView, JudgementView } from "./Answers";
import type { Draft } from "./draft";
import { MarkedText } from "./MarkedText";
import { marksOf } from "./marks";

/** In milliseconds. Half a statement is a syntax error, which should not flash up at each key. */
const PAUSE = 250;

function useSettled(text: string): string {
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), PAUSE);
    return () => clearTimeout(timer);
  }, [text]);
  return settled;
}

export function AskScreen({ draft, onChange }: { draft: Draft; onChange: (draft: Draft) => void }): ReactNode {
  const { databases, homeDatabase, capabilities } = useSession().info;
  const box = useRef<HTMLTextAreaElement>(null);
  const text = useSettled(draft.text);
  const { role, database, dump } = draft;
  const request: Ask = { role: role ?? null, database, about: dump ? { type: "dump" } : { type: "text", text } };
  const isReady = role !== undefined && (dump || text.trim() !== "");
  const { data, error, isPlaceholderData } = useCommand("answer_text", request, { enabled: isReady });
  const reply = isReady && !error ? data : undefined;
  const lingering = useLingering(isPlaceholderData);
  useEffect(() => {
    box.current?.focus();
  }, []);
  const select = ({ start, end }: Place): void => {
    box.current?.focus();
    box.current?.setSelectionRange(start, end);
  };

  const answer = (): ReactNode => {
    if (!isReady) {
      const hasText = dump || text.trim() !== "";
      return (
        <EmptyState
          icon={MessageCircleQuestionMark}
          title={hasText ? "Choose the role that runs it" : "Would it pass, and if not, why?"}
        >
          Grantree follows a statement through views, triggers, foreign keys and policies, and lists all that is
          missing. Nothing is run, and the text is not stored.
        </EmptyState>
      );
    }
    if (error) return <ErrorState error={error} />;
    if (!reply) return <LoadingState />;
    return (
      <div className="scroll parts ask-answer">
        {reply.type === "statements" && (
          <JudgementView request={request} judgement={reply} text={text} onSelect={select} />
        )}
        {reply.type === "error" && <DiagnosisView diagnosis={reply} />}
        {reply.type === "syntax" && (
          <Banner
            tone="danger"
            action={
              <Button small onClick={() => select(reply.place)}>
                Go there
              </Button>
            }
          >
            <strong>
              <Message text={reply.message} />
            </strong>
            <p>
              At line {reply.place.line}, column {reply.place.column}. The text is no error about access either.
            </p>
          </Banner>
        )}
      </div>
    );
  };
  return (
    <div className="pane">
      <header className="pane-header">
        <h1>Ask</h1>
      </header>
      <div className="toolbar ask-who">
        <span className="muted">As</span>
        <RoleChoice
          label="Role"
          value={role}
          onPick={(role) => onChange({ ...draft, role })}
          onPickPublic={() => onChange({ ...draft, role: null })}
        />
        <span className="muted">in</span>
        <Select
          aria-label="Database"
          value={database ?? homeDatabase}
          onChange={({ target }) => onChange({ ...draft, database: target.value })}
        >
          {databases
            .filter(({ name, unread, system }) => unread === null && (!system || name === homeDatabase))
            .map(({ name }) => (
              <option key={name} value={name}>
                {name}
              </option>
            ))}
        </Select>
        <span className="spacer" />
        {capabilities.columns && (
          <Button icon={DatabaseBackup} aria-pressed={dump} onClick={() => onChange({ ...draft, dump: !dump })}>
            Can it run pg_dump?
          </Button>
        )}
      </div>
      <Split
        id="ask"
        secondShare={58}
        least={[240, 320]}
        first={
          <MarkedText
            ref={box}
            value={draft.text}
            marks={text === draft.text && !isPlaceholderData && !dump ? marksOf(reply) : []}
            onChange={(text) => onChange({ ...draft, text, dump: false })}
          />
        }
        second={
          <section
            className={classes("pane", lingering && "lingering")}
            aria-label="Answer"
            aria-busy={isReady && (isPlaceholderData || text !== draft.text)}
          >
            {answer()}
          </section>
        }
      />
    </div>
  );
}
