import type { ReactNode } from "react";

import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { plural } from "../lib/text";
import type { Progress } from "./useConnection";

export function Opening({ progress, onCancel }: { progress: Progress | null; onCancel: () => void }): ReactNode {
  return (
    <Dialog
      title={progress ? "Reading the catalog" : "Connecting"}
      size="small"
      patient
      onClose={onCancel}
      footer={<Button onClick={onCancel}>Cancel</Button>}
    >
      <progress aria-label="Databases read" value={progress?.done} max={progress?.total} />
      <p className="muted" role="status">
        {progress ? `${progress.done} of ${plural(progress.total, "database")} read` : "Waiting for the server…"}
      </p>
    </Dialog>
  );
}
