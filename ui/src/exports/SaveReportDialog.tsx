import type { ReactNode } from "react";

import { call } from "../api/backend";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Banner } from "../components/States";
import { usePending } from "../pending/pending";
import { useSession } from "../session/session";
import { saveFile } from "./saving";

export function SaveReportDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { info } = useSession();
  const { pending } = usePending();
  const write = (path: string): Promise<string> => call("export_report", { path }).then(() => "the report");
  const save = async (): Promise<void> => {
    if (await saveFile(`Access review of ${info.name}`, "html", write)) onClose();
  };
  return (
    <Dialog
      size="small"
      title="Save an access review"
      description="One HTML file to send or print: a summary, the findings, and each user’s roles and access."
      onClose={onClose}
      onSubmit={() => void save()}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary">
            Save…
          </Button>
        </>
      }
    >
      {pending.edits.length > 0 && <Banner>The pending changes are left out.</Banner>}
    </Dialog>
  );
}
