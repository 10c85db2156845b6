import "./pending.css";

import { ChevronDown, ChevronUp, CircleAlert, X } from "lucide-react";
import { useState, type ReactNode } from "react";

import { call } from "../api/backend";
import type { PendingEdit } from "../api/generated";
import { Button, IconButton } from "../components/Button";
import { Banner, ErrorText, Message } from "../components/States";
import { shortcutText } from "../frame/shortcuts";
import type { Actions } from "../frame/useActions";
import { plural } from "../lib/text";
import { useSession } from "../session/session";
import { fixing, usePending } from "./pending";
import { Tallies } from "./Tallies";

function Entry({ edit: { id, title, problem } }: { edit: PendingEdit }): ReactNode {
  const { attempt } = usePending();
  return (
    <li className="row">
      <div className="pending-title selectable">
        {title}
        {problem && (
          <p className="field-error" role="alert">
            <CircleAlert aria-hidden />
            <span>
              <Message text={problem.message} />
            </span>
          </p>
        )}
      </div>
      {problem?.fix && (
        <Button small onClick={() => void attempt(() => call("stage_edits", fixing(problem)))}>
          {problem.fix.label}
        </Button>
      )}
      <IconButton
        small
        label={`Remove: ${title}`}
        icon={X}
        onClick={() => void attempt(() => call("unstage_edit", { id }))}
      />
    </li>
  );
}

/** Edits that have a problem are listed even while the rest are folded away. */
export function PendingBar({ actions }: { actions: Actions }): ReactNode {
  const { pending, error, dismissError } = usePending();
  const { snapshot } = useSession().info;
  const [open, setOpen] = useState(false);
  const { edits } = pending;
  if (open && edits.length === 0) setOpen(false);
  const troubled = edits.filter((edit) => edit.problem !== null);
  const listed = open ? edits : troubled;
  return (
    <>
      {error && (
        <Banner flush tone="danger" action={<IconButton small label="Dismiss" icon={X} onClick={dismissError} />}>
          <ErrorText error={error} />
        </Banner>
      )}
      {edits.length > 0 && (
        <section className="pending" aria-label="Pending changes">
          {listed.length > 0 && (
            <ol className="pending-list">
              {listed.map((edit) => (
                <Entry key={edit.id} edit={edit} />
              ))}
            </ol>
          )}
          <div className="row pending-bar">
            <Button
              variant="ghost"
              icon={open ? ChevronDown : ChevronUp}
              aria-expanded={open}
              onClick={() => setOpen(!open)}
            >
              {plural(edits.length, "pending change")}
            </Button>
            <div className="row pending-summary" role="status">
              {troubled.length > 0 && <strong className="loss">{plural(troubled.length, "problem")}</strong>}
              {/* Only a review looks for new powers and lost rows. */}
              <Tallies gaining={pending.gaining} losing={pending.losing} complete={false} />
            </div>
            <Button onClick={actions.discard ?? undefined}>Discard</Button>
            <Button variant="primary" onClick={actions.review ?? undefined}>
              {snapshot ? "Review" : "Review and apply"} <kbd>{shortcutText("review")}</kbd>
            </Button>
          </div>
        </section>
      )}
    </>
  );
}
