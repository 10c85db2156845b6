import { useMutation } from "@tanstack/react-query";
import { BadgeCheck, Check, Undo2, X } from "lucide-react";
import { useState, type ReactNode } from "react";

import { SentenceText } from "../access/Steps";
import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import type { FindingDetail, FindingRef } from "../api/generated";
import { refreshAnswers, useCommand } from "../api/queries";
import { Button, IconButton } from "../components/Button";
import { Banner, EmptyState, ErrorNotice, ErrorState, LoadingState } from "../components/States";
import { formatCount, formatMoment } from "../lib/text";
import { useNavigation } from "../navigation/navigation";
import { useSession } from "../session/session";
import { AcceptDialog } from "./AcceptDialog";
import { FixCard } from "./FixCard";
import { EscalationSteps } from "./EscalationSteps";
import { SeverityBadge } from "./severity";
import { PENDING } from "./words";

function Part({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section className="field">
      <h4 className="section-title">{title}</h4>
      {children}
    </section>
  );
}

function Body({ detail: { row, rule, evidence, road, remedy, accepted } }: { detail: FindingDetail }): ReactNode {
  const isGroup = row.count > 1;
  return (
    <>
      <h3 className="finding-title selectable">
        <SentenceText sentence={row.text} />
        {row.database !== null && <span className="muted finding-place">in database {row.database}</span>}
      </h3>
      {row.pending !== null && <Banner tone={PENDING[row.pending].tone}>{PENDING[row.pending].words}</Banner>}
      {accepted && (
        <Banner tone="good" icon={BadgeCheck}>
          <strong>{accepted.reason}</strong>
          <p className="muted">
            {isGroup ? "The first of these was accepted" : "Accepted"} by {accepted.by} on{" "}
            {formatMoment(new Date(accepted.at))}
          </p>
        </Banner>
      )}
      {road && (
        <Part title={isGroup ? "The escalation path of the first" : "Escalation path"}>
          <EscalationSteps path={road} />
        </Part>
      )}
      {evidence.length > 0 && (
        <Part title={isGroup ? `${formatCount(row.count)} findings` : "Evidence"}>
          <ul className="bullets selectable">
            {evidence.map((line, index) => (
              <li key={index}>
                <SentenceText sentence={line} />
              </li>
            ))}
            {isGroup && row.count > evidence.length && (
              <li className="muted">and {formatCount(row.count - evidence.length)} more</li>
            )}
          </ul>
        </Part>
      )}
      <Part title="Why it matters">
        <p className="selectable">{rule.why}</p>
      </Part>
      <Part title="What to do">
        <p className="selectable">{rule.advice}</p>
        {remedy && <FixCard key={JSON.stringify(remedy.fix)} remedy={remedy} />}
      </Part>
    </>
  );
}

export function FindingPane({ findings }: { findings: FindingRef }): ReactNode {
  const { go, replace } = useNavigation();
  const { admission, cannotWrite } = useSession().info;
  // An acceptance stays on this computer, so a read-only connection does not stop it.
  const locked = admission === "everything" ? null : cannotWrite;
  const [accepting, setAccepting] = useState(false);
  const { data, error, isPlaceholderData, refetch } = useCommand("finding_detail", findings);
  // A group is its members that match the filter, so it is gone once they have moved to the other list.
  const moved = (): void => {
    if (data && data.row.count > 1) replace({ finding: null });
  };
  const reopening = useMutation({
    mutationFn: () => call("reopen_findings", findings),
    onSuccess: () => {
      moved();
      void refreshAnswers();
    },
  });
  const close = (): void => go({ finding: null });
  if (error?.code === "notFound") {
    return (
      <EmptyState icon={Check} title="No longer listed" actions={<Button onClick={close}>Close</Button>}>
        This finding has been put right, has changed, or is hidden by the filters.
      </EmptyState>
    );
  }
  if (error) return <ErrorState error={error} retry={() => void refetch()} />;
  if (!data) return <LoadingState />;
  return (
    <section className="pane finding" aria-label="Finding" aria-busy={isPlaceholderData} inert={isPlaceholderData}>
      <header className="pane-header">
        <SeverityBadge severity={data.row.severity} />
        <span className="muted truncate mono" title={data.rule.title}>
          {data.rule.id}
        </span>
        <span className="spacer" />
        {data.accepted ? (
          <Button icon={Undo2} offBecause={locked} onClick={() => reopening.mutate()}>
            Reopen
          </Button>
        ) : (
          <Button icon={BadgeCheck} offBecause={locked} onClick={() => setAccepting(true)}>
            Accept…
          </Button>
        )}
        <IconButton label="Close the finding" icon={X} onClick={close} />
      </header>
      <div key={data.row.id} className="scroll stack">
        {reopening.error && <ErrorNotice error={toAppError(reopening.error)} />}
        <Body detail={data} />
      </div>
      {accepting && (
        <AcceptDialog
          findings={findings}
          row={data.row}
          onClose={(accepted) => {
            setAccepting(false);
            if (accepted) moved();
          }}
        />
      )}
    </section>
  );
}
