import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import { Button } from "../components/Button";
import { Message, Spinner } from "../components/States";
import { formatCount, plural } from "../lib/text";
import { useApplying } from "../session/applying";
import { useSession } from "../session/session";

export function ApplyProgress(): ReactNode {
  const progress = useApplying();
  const { waiting } = useSession();
  const cancel = useMutation({ mutationFn: () => call("cancel_apply", null) });
  const cancelling = cancel.isPending || cancel.isSuccess;
  const doing = progress
    ? `${formatCount(progress.done)} of ${plural(progress.total, "statement")} run, in ${progress.database}`
    : "Checking that the review still stands…";
  return (
    <div className="review-decision">
      <div className="field review-reason">
        <span className="row field-label" role="status">
          <Spinner />
          {cancel.error ? <Message text={toAppError(cancel.error).message} /> : cancelling ? "Cancelling…" : doing}
        </span>
        {waiting !== null && (
          <p className="field-hint" role="status">
            <Message text={waiting} />
          </p>
        )}
        <progress aria-label="Statements run" value={progress?.done} max={progress?.total} />
      </div>
      <Button disabled={cancelling} onClick={() => cancel.mutate()}>
        Cancel
      </Button>
    </div>
  );
}
