import { useMutation } from "@tanstack/react-query";
import { Layers, ScrollText, Undo2 } from "lucide-react";
import { useState, type ReactNode } from "react";

import { LiveSessions } from "../activity/LiveSessions";
import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import type { AppError, Applied, Warning, Review, Subject } from "../api/generated";
import { refreshAnswers } from "../api/queries";
import { Button } from "../components/Button";
import { Badge } from "../components/Chip";
import { Dialog } from "../components/Dialog";
import { Field, Input } from "../components/Fields";
import { Banner, ErrorNotice, Message } from "../components/States";
import { Gaps } from "../evidence/EvidenceBar";
import { formatCount, plural } from "../lib/text";
import { fixing, usePending } from "../pending/pending";
import { useCapabilities } from "../session/capabilities";
import { reportApplying } from "../session/applying";
import { serverName, useSession } from "../session/session";
import { ApplyProgress } from "./ApplyProgress";
import { Impact } from "./Impact";
import { Warnings } from "./Warnings";
import { APPLY_KEY, useReview } from "./review";
import { Script } from "./Script";

const HEADINGS: Record<Subject["type"], string> = {
  pending: "Review and apply",
  alone: "Review and apply",
  undo: "Review the undo",
  resume: "Review the remaining steps",
  undoRest: "Review the undo",
  resumeRest: "Review the remaining steps",
};

function Caveats({ subject, review: { transactions, undoLimits } }: { subject: Subject; review: Review }): ReactNode {
  // Where there are no transactions, one of the warnings says so.
  const atomic = useCapabilities().transactions;
  const isUndo = subject.type === "undo" || subject.type === "undoRest";
  return (
    <>
      {transactions.length > 1 && atomic && (
        <Banner icon={Layers}>
          This takes {transactions.length} transactions. If one fails, those before it stay committed, and you can
          resume or undo.
        </Banner>
      )}
      {undoLimits.length > 0 && (
        <Banner icon={Undo2} tone={isUndo ? "warning" : "neutral"}>
          <strong>{isUndo ? "This will not restore everything" : "An undo would not restore everything"}</strong>
          <ul className="bullets">
            {undoLimits.map((limit, index) => (
              <li key={index}>
                <Message text={limit} />
              </li>
            ))}
          </ul>
        </Banner>
      )}
    </>
  );
}

interface ReviewProps {
  subject: Subject;
  review: Review;
  outdated: AppError | undefined;
  /** How it differs from the one that was outdated. */
  news: string[];
  reason: string;
  onReason: (reason: string) => void;
  onReviewAgain: (outdated?: AppError) => void;
  onApplied: (applied: Applied) => void;
  onClose: () => void;
}

export function ReviewDialog(props: ReviewProps): ReactNode {
  const { subject, review, outdated, news, reason, onReason, onReviewAgain, onApplied, onClose } = props;
  const { info } = useSession();
  const { change } = usePending();
  const openReview = useReview();
  const [typed, setTyped] = useState("");
  const apply = useMutation({
    mutationKey: APPLY_KEY,
    mutationFn: () => {
      reportApplying(null);
      return call("apply_review", {
        digest: review.digest,
        reason: reason.trim() || null,
        confirmation: typed || null,
      });
    },
    onSettled: () => void refreshAnswers(),
    onSuccess: onApplied,
    onError: (thrown) => {
      const error = toAppError(thrown);
      if (error.code === "reviewOutdated") onReviewAgain(error);
    },
  });
  const fix = useMutation({
    mutationFn: (warning: Warning) => change(() => call("stage_edits", fixing(warning))),
    onSuccess: () => onReviewAgain(),
  });

  const refusal =
    (info.snapshot && "this is a snapshot, so nothing can be applied. Save the script to run it on the server") ??
    info.cannotWrite ??
    (review.problems.length > 0 ? "nothing is sent while there is a problem" : null) ??
    (review.transactions.length === 0 ? "there is nothing to send" : null);
  const unconfirmed = review.confirmation !== null && typed !== review.confirmation;
  const off = refusal !== null || unconfirmed || fix.isPending || apply.isPending;
  const [evidence, ...gaps] = review.evidence;
  const failure = apply.error ?? fix.error;
  const close = (): void => {
    if (!apply.isPending) onClose();
  };
  const decision = (
    <div className="review-decision">
      {refusal !== null ? (
        <p className="muted review-refusal">
          <Message text={refusal} />.
        </p>
      ) : (
        <>
          <Field label="Reason" className="review-reason">
            <Input
              placeholder="Optional; kept in the audit trail"
              value={reason}
              onChange={(event) => onReason(event.target.value)}
            />
          </Field>
          {review.confirmation !== null && (
            <Field label={`Type ${review.confirmation} to confirm`} className="review-confirmation">
              <Input autoFocus value={typed} onChange={(event) => setTyped(event.target.value)} />
            </Field>
          )}
        </>
      )}
      {/* The focus starts on the harmless choice, so that a second Enter applies nothing. */}
      <Button autoFocus={review.confirmation === null || refusal !== null} onClick={close}>
        Back
      </Button>
      <Button type="submit" variant={info.production ? "danger" : "primary"} disabled={off}>
        Apply
      </Button>
    </div>
  );
  return (
    <Dialog
      title={info.snapshot ? "Review the what-if" : HEADINGS[subject.type]}
      size="large"
      description={
        <span className="row">
          <span className="truncate review-title" title={review.title}>
            {review.title}
          </span>
          <span className="spacer" />
          <span className="truncate review-server">
            On {serverName(info.name, info.address)}, as {info.signedInAs}
          </span>
          {info.production && <Badge tone="danger">production</Badge>}
        </span>
      }
      onClose={close}
      onSubmit={() => {
        if (!off) apply.mutate();
      }}
      footer={apply.isPending ? <ApplyProgress /> : decision}
    >
      <div className="review-warnings">
        {failure && <ErrorNotice error={toAppError(failure)} />}
        {outdated && (
          <Banner tone="warning">
            <strong>
              <Message text={outdated.message} />.
            </strong>{" "}
            Nothing was applied. This is the new review. {news.join(" ")}
          </Banner>
        )}
        <Warnings
          problems={review.problems}
          warnings={review.warnings}
          onFix={subject.type === "pending" && !apply.isPending ? fix.mutate : undefined}
        />
        {review.dropped > 0 && (subject.type === "undo" || subject.type === "resume") && (
          <Banner
            action={
              <Button small onClick={() => openReview({ type: `${subject.type}Rest`, entry: subject.entry })}>
                Go on without {review.dropped === 1 ? "it" : "them"}
              </Button>
            }
          >
            {review.dropped === 1 ? "One object has" : `${formatCount(review.dropped)} objects have`} been dropped
            since.
          </Banner>
        )}
        {evidence !== undefined && (
          <Banner icon={ScrollText}>
            <Message text={evidence} />.
            {gaps.length > 0 && (
              <details>
                <summary>{plural(gaps.length, "gap")} in the evidence</summary>
                <Gaps gaps={gaps} />
              </details>
            )}
          </Banner>
        )}
        <LiveSessions sessions={review.sessions} />
        <Caveats subject={subject} review={review} />
      </div>
      <div className="review">
        <Impact review={review} />
        <Script review={review} />
      </div>
    </Dialog>
  );
}
