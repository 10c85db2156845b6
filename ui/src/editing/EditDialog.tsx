import { useState, type ReactNode } from "react";

import type { Edit } from "../api/generated";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { ErrorNotice } from "../components/States";
import { Outcome } from "../review/Outcome";
import { Warnings } from "../review/Warnings";
import { Transactions } from "../review/Transactions";
import { useCloseEditor } from "./editor";
import { usePreview } from "./usePreview";

export interface EditDialogProps {
  title: string;
  description?: ReactNode;
  /** What the form asks for so far. Empty while it asks for nothing, or is not complete. */
  edits: Edit[];
  /** Shown in place of the SQL while there are no edits. */
  waiting?: string;
  /** Keeps the edits from being staged, though they are previewed. */
  held?: boolean;
  /** Something has been typed that `edits` does not show. */
  dirty?: boolean;
  /** What has been filled in, where `edits` arrive later than that. */
  form?: unknown;
  submit?: string;
  danger?: boolean;
  onStaged?: (edits: Edit[]) => void;
  children?: ReactNode;
  /** Goes below the preview. */
  after?: ReactNode;
}

/** A form whose edits are previewed as it is filled in, and go to the pending bar. */
export function EditDialog(props: EditDialogProps): ReactNode {
  const { title, description, waiting = "The SQL appears here.", submit = "Add to pending", danger, children } = props;
  const close = useCloseEditor();
  const { edits, preview, error, fix, stage } = usePreview(props.edits);
  const asked = JSON.stringify(props.form === undefined ? props.edits : props.form);
  const [atFirst] = useState(asked);
  const [warnedAt, setWarnedAt] = useState<string | null>(null);
  const dirty = props.dirty === true || asked !== atFirst;
  const incomplete = edits.length === 0 || props.held === true;
  const refused = preview !== undefined && preview.problems.length > 0;

  return (
    <Dialog
      growing
      title={title}
      description={description}
      onClose={() => (dirty && warnedAt !== asked ? setWarnedAt(asked) : close())}
      onSubmit={() => {
        if (incomplete) return;
        stage((problems) => {
          if (problems.length > 0) return;
          close();
          props.onStaged?.(edits);
        });
      }}
      footer={
        <>
          <div className="row edit-summary" role="status">
            {warnedAt === asked ? (
              <span className="muted">Press Esc again to discard what you entered.</span>
            ) : (
              preview && <Outcome preview={preview} />
            )}
          </div>
          <Button onClick={close}>Cancel</Button>
          {/* Not `disabled`, which would swallow an Enter that is ahead of the preview. */}
          <Button
            type="submit"
            variant={danger ? "danger" : "primary"}
            aria-disabled={incomplete || refused || undefined}
          >
            {submit}
          </Button>
        </>
      }
    >
      {children}
      {error && <ErrorNotice error={error} />}
      {preview && <Warnings problems={preview.problems} warnings={preview.warnings} onFix={fix} />}
      {!refused && (
        <div className="sql-box edit-sql">
          {preview && preview.transactions.length > 0 ? (
            <Transactions transactions={preview.transactions} />
          ) : (
            <p className="muted">{preview ? "That is so already: there is nothing to send." : waiting}</p>
          )}
        </div>
      )}
      {props.after}
    </Dialog>
  );
}
