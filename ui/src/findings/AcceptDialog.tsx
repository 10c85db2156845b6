import { useMutation } from "@tanstack/react-query";
import { useState, type ReactNode } from "react";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import type { FindingRef, FindingRow } from "../api/generated";
import { refreshAnswers } from "../api/queries";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Field, Input } from "../components/Fields";
import { plural } from "../lib/text";
import { plainText } from "./words";

interface AcceptProps {
  findings: FindingRef;
  row: FindingRow;
  onClose: (accepted: boolean) => void;
}

export function AcceptDialog({ findings, row, onClose }: AcceptProps): ReactNode {
  const [reason, setReason] = useState("");
  const accepting = useMutation({
    mutationFn: () => call("accept_findings", { findings, reason }),
    onSuccess: () => {
      onClose(true);
      void refreshAnswers();
    },
  });
  return (
    <Dialog
      size="small"
      title={row.count > 1 ? `Accept ${plural(row.count, "finding")}` : "Accept this finding"}
      description={plainText(row.text)}
      onClose={() => onClose(false)}
      onSubmit={() => accepting.mutate()}
      footer={
        <>
          <Button onClick={() => onClose(false)}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={accepting.isPending}>
            Accept
          </Button>
        </>
      }
    >
      <Field
        label="Reason"
        hint="Kept on this computer, and shown in the report. The finding comes back if it changes."
        error={accepting.error && toAppError(accepting.error).message}
      >
        <Input value={reason} onChange={({ target }) => setReason(target.value)} />
      </Field>
    </Dialog>
  );
}
