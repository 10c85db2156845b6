import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";

import { call } from "../api/backend";
import type { CommandError } from "../api/errors";
import { refreshAnswers, useCommand } from "../api/queries";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { ErrorNotice, LoadingState } from "../components/States";
import { plural, visible } from "../lib/text";

export function UpdateFileDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { data: update, error } = useCommand("update_file", { digest: null });
  const writing = useMutation<unknown, CommandError, string>({
    mutationFn: (digest) => call("update_file", { digest }).finally(() => void refreshAnswers()),
    onSuccess: onClose,
  });
  const failure = error ?? writing.error;
  return (
    <Dialog
      title="Update the file"
      description="These lines make it say how the server is. Its comments and order are kept."
      size="large"
      onClose={onClose}
      onSubmit={() => update && writing.mutate(update.digest)}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={!update || update.total === 0}>
            Write the file
          </Button>
        </>
      }
    >
      {failure && <ErrorNotice error={failure} />}
      {!update && !error && <LoadingState />}
      {update && (
        <pre className="sql-box file-lines selectable">
          {update.lines.map((line, index) => (
            <div key={index} className={line.startsWith("+") ? "added" : "removed"}>
              {visible(line)}
            </div>
          ))}
          {update.total === 0 && "No line would change."}
          {update.total > update.lines.length && `And ${plural(update.total - update.lines.length, "more line")}.`}
        </pre>
      )}
    </Dialog>
  );
}
