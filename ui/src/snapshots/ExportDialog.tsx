import { useMutation } from "@tanstack/react-query";
import { CircleCheck } from "lucide-react";
import { useState, type ReactNode } from "react";

import { call, pickSavePath } from "../api/backend";
import { toAppError } from "../api/errors";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Checkbox } from "../components/Fields";
import { Banner, ErrorNotice } from "../components/States";
import { usePending } from "../pending/pending";
import { unreadDatabases, useSession } from "../session/session";
import { reloadRecent } from "./WelcomeSnapshots";

export function ExportDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { info } = useSession();
  const { pending } = usePending();
  const [includeHost, setIncludeHost] = useState(false);
  const [compress, setCompress] = useState(false);
  const unread = unreadDatabases(info).map(({ name }) => name);
  const saving = useMutation({
    mutationFn: async (): Promise<string | null> => {
      // An unsaved connection is named after its host, which the file's name should not give away.
      const stem = (info.connectionId === null ? info.homeDatabase : info.name).replace(/[^\p{L}\p{N}_-]+/gu, "-");
      const day = (info.snapshot?.takenAt ?? new Date().toISOString()).slice(0, 10);
      const name = `${stem}-${day}.grantree${compress ? ".gz" : ""}`;
      const path = await pickSavePath("Export a snapshot", name, { Snapshot: compress ? "gz" : "grantree" });
      if (path !== null) await call("export_snapshot", { path, includeHost }).then(reloadRecent);
      return path;
    },
  });

  if (saving.data) {
    const done = (
      <Button autoFocus variant="primary" onClick={onClose}>
        Done
      </Button>
    );
    return (
      <Dialog title="Export a snapshot" onClose={onClose} footer={done}>
        <Banner tone="good" icon={CircleCheck}>
          Saved as <code>{saving.data}</code>
        </Banner>
      </Dialog>
    );
  }
  return (
    <Dialog
      title="Export a snapshot"
      description="Whoever has the file can ask all that you can ask here, with no login."
      onClose={onClose}
      onSubmit={() => saving.mutate()}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={saving.isPending}>
            Export…
          </Button>
        </>
      }
    >
      {saving.error && <ErrorNotice error={toAppError(saving.error)} />}
      <dl className="export-facts">
        <dt>It holds</dt>
        <dd>Every role, membership, object name, grant and policy, and the comments on roles</dd>
        <dt>It leaves out</dt>
        <dd>
          Passwords and their hashes, your data, and the values of applications’ settings
          {pending.edits.length > 0 && ", as well as the pending changes"}
        </dd>
      </dl>
      {unread.length > 0 && <Banner tone="warning">It will say that these were not read: {unread.join(", ")}.</Banner>}
      {info.address !== "" && (
        <Checkbox
          label={`Record the server’s address, ${info.address}`}
          checked={includeHost}
          onChange={(event) => setIncludeHost(event.target.checked)}
        />
      )}
      <Checkbox
        label="Compress it (uncompressed, it diffs well in git)"
        checked={compress}
        onChange={(event) => setCompress(event.target.checked)}
      />
    </Dialog>
  );
}
