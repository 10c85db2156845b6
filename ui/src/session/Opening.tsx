import type { ReactNode } from "react";

import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Banner, Message } from "../components/States";
import { plural } from "../lib/text";
import { useLingering } from "../lib/useLingering";
import { WaitLimit } from "../program/WaitLimit";
import type { Progress } from "./useConnection";

interface OpeningProps {
  progress: Progress | null;
  waiting: string | null;
  onCancel: () => void;
}

export function Opening({ progress, waiting, onCancel }: OpeningProps): ReactNode {
  // Opened late rather than shown late, it would cover a question from ssh that came first.
  const isSlow = useLingering(true);
  return (
    <Dialog
      title={progress ? "Reading the catalog" : "Connecting"}
      size="small"
      unseen={!isSlow}
      onClose={onCancel}
      footer={<Button onClick={onCancel}>Cancel</Button>}
    >
      <progress aria-label="Databases read" value={progress?.done} max={progress?.total} />
      <p className="muted" role="status">
        {progress ? `${progress.done} of ${plural(progress.total, "database")} read` : "Waiting for the server…"}
      </p>
      {waiting !== null && (
        <>
          <Banner tone="warning">
            <Message text={waiting} />
          </Banner>
          <WaitLimit />
        </>
      )}
    </Dialog>
  );
}
