import { useMutation } from "@tanstack/react-query";
import { useState, type ReactNode } from "react";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { ErrorNotice } from "../components/States";
import { useCloseEditor } from "../editing/editor";
import { usePending } from "../pending/pending";
import { PasswordField } from "./PasswordField";

export function PasswordDialog({ role }: { role: string }): ReactNode {
  const close = useCloseEditor();
  const { change } = usePending();
  const [typed, setTyped] = useState("");
  const stage = useMutation({
    mutationFn: (password: string | null) => change(() => call("stage_password", { role, password })),
    onSuccess: close,
  });
  return (
    <Dialog
      growing
      title={`Set the password of ${role}`}
      onClose={close}
      onSubmit={() => stage.mutate(typed)}
      footer={
        <>
          <Button variant="ghost" disabled={stage.isPending} onClick={() => stage.mutate(null)}>
            Remove its password
          </Button>
          <span className="spacer" />
          <Button onClick={close}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={typed === "" || stage.isPending}>
            Add to pending
          </Button>
        </>
      }
    >
      <PasswordField autoFocus value={typed} onChange={setTyped} />
      {stage.error && <ErrorNotice error={toAppError(stage.error)} />}
    </Dialog>
  );
}
