import { useMutation } from "@tanstack/react-query";
import { useState, type ReactNode } from "react";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import type { Edit, Review } from "../api/generated";
import { refreshAnswers } from "../api/queries";
import { Button, CopyButton } from "../components/Button";
import { Badge, LabelIcon } from "../components/Chip";
import { Dialog } from "../components/Dialog";
import { Field, Input } from "../components/Fields";
import { Banner, ErrorNotice, Spinner } from "../components/States";
import { formatCount, plural } from "../lib/text";
import { useSession } from "../session/session";
import { Remarks } from "./Remarks";
import { Transactions } from "./Transactions";

function Impact({ impact: { rows, total } }: Pick<Review, "impact">): ReactNode {
  return (
    <ul className="form-section" aria-label="Who gains and loses">
      {total === 0 && <li className="muted">Nobody gains or loses a privilege.</li>}
      {rows.map(({ role, label, gained, lost }) => (
        <li key={role} className="row">
          <LabelIcon label={label} />
          <span className="name">{role}</span>
          {gained > 0 && <span className="gain">gains {plural(gained, "privilege")}</span>}
          {lost > 0 && <span className="loss">loses {plural(lost, "privilege")}</span>}
        </li>
      ))}
      {total > rows.length && <li className="muted">and {formatCount(total - rows.length)} more</li>}
    </ul>
  );
}

interface ReviewProps {
  edits: Edit[];
  review: Review;
  onBack: () => void;
  onApplied: () => void;
}

/** The review does not follow the server: what is applied is what was read here. */
export function ReviewDialog({ edits, review: first, onBack, onApplied }: ReviewProps): ReactNode {
  const { info } = useSession();
  const [review, setReview] = useState(first);
  const [typed, setTyped] = useState("");
  const apply = useMutation({
    mutationFn: () =>
      call("apply_edits", { edits, reviewed: review.script, reason: null, confirmation: typed || null }),
    onSuccess: async () => {
      await refreshAnswers();
      onApplied();
    },
    // The plan may have failed because the server changed, so a second try starts from a new review.
    onError: () => call("review_edits", { edits }).then(setReview, () => undefined),
  });

  const unconfirmed = review.confirmation !== null && typed !== review.confirmation;
  const off = review.problems.length > 0 || unconfirmed || apply.isPending;
  const back = (): void => {
    if (!apply.isPending) onBack();
  };
  return (
    <Dialog
      title="Review and apply"
      description={
        <>
          On {info.name} ({info.address}), as {info.signedInAs}{" "}
          {info.production && <Badge tone="danger">production</Badge>}
        </>
      }
      onClose={back}
      onSubmit={() => {
        if (!off) apply.mutate();
      }}
      footer={
        <>
          <CopyButton text={review.script}>Copy SQL</CopyButton>
          <span className="spacer" />
          {/* The focus starts on the harmless choice, so that a second Enter applies nothing. */}
          <Button autoFocus={review.confirmation === null} disabled={apply.isPending} onClick={back}>
            Back
          </Button>
          <Button type="submit" variant={info.production ? "danger" : "primary"} disabled={off}>
            {apply.isPending && <Spinner />}
            {apply.isPending ? "Applying…" : "Apply"}
          </Button>
        </>
      }
    >
      {apply.error && <ErrorNotice error={toAppError(apply.error)} />}
      <Remarks problems={review.problems} warnings={review.warnings} />
      {review.transactions.length > 1 && (
        <Banner>
          This takes {review.transactions.length} transactions. If one fails, those before it stay committed.
        </Banner>
      )}
      <div className="review-box">
        <Transactions transactions={review.transactions} />
      </div>
      <Impact impact={review.impact} />
      {review.confirmation !== null && (
        <Field label={`Type ${review.confirmation} to confirm`}>
          <Input autoFocus value={typed} onChange={(event) => setTyped(event.target.value)} />
        </Field>
      )}
    </Dialog>
  );
}
