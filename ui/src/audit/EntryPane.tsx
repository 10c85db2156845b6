import "./audit.css";

import { Play, Undo2, X } from "lucide-react";
import type { ReactNode } from "react";

import { useCommand } from "../api/queries";
import { CopyButton, IconButton } from "../components/Button";
import { Sql } from "../components/Sql";
import { Banner, ErrorState, LoadingState, Message } from "../components/States";
import { EditButton } from "../editing/EditButton";
import { formatCount, formatMoment } from "../lib/text";
import { Link } from "../navigation/links";
import { useReview } from "../review/review";
import { StepList, useResumeTitle } from "../review/StepList";
import { serverName } from "../session/session";
import { OUTCOMES, OutcomeBadge } from "./outcomes";

/** How much of an entry's SQL is drawn. Copy takes all of it. */
const MOST_CHARACTERS = 40_000;

function Fact({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <>
      <dt className="muted">{title}</dt>
      <dd>{children}</dd>
    </>
  );
}

export function EntryPane({ entry, onShow }: { entry: number; onShow: (entry: number | null) => void }): ReactNode {
  const review = useReview();
  const resume = useResumeTitle();
  const { data, error, isPlaceholderData, refetch } = useCommand("audit_detail", { entry });
  if (error) return <ErrorState error={error} retry={() => void refetch()} />;
  if (!data) return <LoadingState />;
  const { row, sql, detail } = data;
  const related = { Undoes: row.undoes, Resumes: row.resumes, "Undone by": row.undoneBy, "Resumed by": row.resumedBy };
  return (
    <section className="pane" aria-label={`Entry ${row.id}`} aria-busy={isPlaceholderData}>
      <header className="pane-header entry-header">
        <h2>Entry {row.id}</h2>
        <OutcomeBadge outcome={row.outcome} />
        <span className="spacer" />
        {row.canResume && (
          <EditButton icon={Play} onClick={() => review({ type: "resume", entry: row.id })}>
            {resume}
          </EditButton>
        )}
        {row.canUndo && (
          <EditButton icon={Undo2} onClick={() => review({ type: "undo", entry: row.id })}>
            Undo…
          </EditButton>
        )}
        <IconButton label="Close the entry" icon={X} onClick={() => onShow(null)} />
      </header>
      <div className="scroll stack entry">
        <h3 className="selectable">{row.summary}</h3>
        {detail !== null && (
          <Banner tone={OUTCOMES[row.outcome].tone}>
            <Message text={detail} />
          </Banner>
        )}
        <dl className="entry-facts selectable">
          <Fact title="When">{formatMoment(new Date(row.time))}</Fact>
          <Fact title="By">
            {row.osUser}, signed in as {row.role}
          </Fact>
          <Fact title="Server">
            <span title={data.serverId === null ? undefined : `System identifier ${data.serverId}`}>
              {serverName(data.connectionName, data.address)}
            </span>
          </Fact>
          <Fact title="Reason">{row.reason ?? <span className="faint">None given</span>}</Fact>
          {Object.entries(related).map(
            ([title, other]) =>
              other !== null && (
                <Fact key={title} title={title}>
                  <Link className="entry-link" follow={() => onShow(other)}>
                    entry {other}
                  </Link>
                </Fact>
              ),
          )}
        </dl>
        <section className="field">
          <div className="row">
            <h4 className="section-title">SQL</h4>
            <span className="spacer" />
            <CopyButton text={sql}>Copy</CopyButton>
          </div>
          <div className="sql-box">
            <Sql text={sql.slice(0, MOST_CHARACTERS)} />
            {sql.length > MOST_CHARACTERS && (
              <p className="muted">
                and {formatCount(sql.length - MOST_CHARACTERS)} more characters, which Copy includes
              </p>
            )}
          </div>
        </section>
        {data.steps.length > 0 && (
          <section className="field">
            <h4 className="section-title">Steps</h4>
            <StepList steps={data.steps} />
          </section>
        )}
        <section className="field">
          <h4 className="section-title">Impact, as reviewed</h4>
          <p className="entry-impact selectable">
            {data.impact || "No privilege is listed. Powers, attributes and rows are not counted here."}
          </p>
        </section>
      </div>
    </section>
  );
}
