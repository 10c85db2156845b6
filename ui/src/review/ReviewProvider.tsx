import "./review.css";

import { useMutation } from "@tanstack/react-query";
import { useCallback, useState, type ReactNode } from "react";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import type { AppError, Applied, Review, Subject } from "../api/generated";
import { queryClient } from "../api/queries";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { ErrorNotice, LoadingState } from "../components/States";
import { LinksEnabled } from "../navigation/links";
import { usePending } from "../pending/pending";
import { differences } from "./differences";
import { ReportDialog } from "./ReportDialog";
import { ReviewContext } from "./review";
import { ReviewDialog } from "./ReviewDialog";

interface Opening {
  subject: Subject;
  /** Why the review before this one was not applied. */
  outdated?: AppError;
  earlier?: Review;
}

const PENDING = JSON.stringify({ type: "pending" } satisfies Subject);

/** A review is asked for once and does not follow the server, so what is applied is what was read. */
export function ReviewProvider({ children }: { children: ReactNode }): ReactNode {
  const [report, setReport] = useState<{ subject: Subject; review: Review; applied: Applied } | null>(null);
  // It outlives the dialog, until the change that it explains has been made or discarded.
  const [reasons, setReasons] = useState<Record<string, string>>({});
  const { pending } = usePending();
  if (pending.edits.length === 0 && reasons[PENDING]) setReasons({ ...reasons, [PENDING]: "" });
  const opening = useMutation({
    mutationFn: ({ subject }: Opening) => call("open_review", subject),
    onSuccess: () => {
      for (const name of ["list_impact", "list_role_impact"]) queryClient.removeQueries({ queryKey: [name] });
    },
  });
  const { mutate, reset, variables, data: review } = opening;
  const open = useCallback(
    (subject: Subject): void => {
      setReport(null);
      mutate({ subject });
    },
    [mutate],
  );

  let dialog: ReactNode = null;
  if (report) {
    dialog = <ReportDialog {...report} onReview={open} onClose={() => setReport(null)} />;
  } else if (review) {
    const { subject, outdated, earlier } = variables;
    const key = JSON.stringify(subject);
    const setReason = (reason: string): void => setReasons((now) => ({ ...now, [key]: reason }));
    dialog = (
      <ReviewDialog
        subject={subject}
        review={review}
        outdated={outdated}
        news={earlier ? differences(earlier, review) : []}
        reason={reasons[key] ?? ""}
        onReason={setReason}
        onReviewAgain={(why) => mutate({ subject, outdated: why, earlier: review })}
        onApplied={(applied) => {
          if (applied.outcome !== "failed" && applied.outcome !== "cancelled") setReason("");
          reset();
          setReport({ subject, review, applied });
        }}
        onClose={reset}
      />
    );
  } else if (!opening.isIdle) {
    dialog = (
      <Dialog
        title="Review"
        size={opening.error ? "medium" : "large"}
        onClose={reset}
        footer={<Button onClick={reset}>Close</Button>}
      >
        {opening.error ? (
          <ErrorNotice error={toAppError(opening.error)} />
        ) : (
          <LoadingState label="Working out who gains and loses…" />
        )}
      </Dialog>
    );
  }
  return (
    <ReviewContext value={open}>
      {children}
      <LinksEnabled value={false}>{dialog}</LinksEnabled>
    </ReviewContext>
  );
}
