import "./snapshots.css";

import { useMutation } from "@tanstack/react-query";
import { FileDown } from "lucide-react";
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from "react";

import { onFileDrag, pickFile } from "../api/backend";
import { toAppError } from "../api/errors";
import type { SnapshotRef } from "../api/generated";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { ErrorNotice, Spinner } from "../components/States";
import { looksLikeLog } from "../evidence/logs";
import { useLingering } from "../lib/useLingering";

export interface Opener {
  open: (source: SnapshotRef) => void;
  /** Asks for a file first. */
  choose: () => void;
  /** Shows a file being dragged over the window, the wait, and any refusal. */
  overlay: ReactNode;
}

export function pickSnapshot(title: string): Promise<string | null> {
  return pickFile(title, { "Grantree snapshots": ["grantree", "gz"], "All files": ["*"] });
}

/** Opens snapshots, also those dropped on the window. `leave` may ask before it gives up what is open. */
export function useOpener(
  openSnapshot: (source: SnapshotRef) => Promise<void>,
  leave: (go: () => void) => void = (go) => go(),
  addLogs?: (paths: string[]) => void,
): Opener {
  const opening = useMutation({ mutationFn: openSnapshot });
  const open = (source: SnapshotRef): void => leave(() => opening.mutate(source));

  // The shortcut can arrive both as a key and from the menu.
  const choosing = useRef(false);
  const choose = (): void => {
    if (choosing.current) return;
    choosing.current = true;
    void pickSnapshot("Open a snapshot")
      .finally(() => (choosing.current = false))
      .then((path) => path !== null && open({ type: "file", path }));
  };

  const [dragging, setDragging] = useState(false);
  const onDrag = useEffectEvent((over: boolean, paths: string[] = []) => {
    const free = document.querySelector(".dialog") === null;
    setDragging(over && free);
    const [path] = paths;
    if (path === undefined || !free) return;
    if (addLogs && paths.every(looksLikeLog)) addLogs(paths);
    else open({ type: "file", path });
  });
  useEffect(() => {
    return onFileDrag((over, paths) => onDrag(over, paths));
  }, []);

  const isSlow = useLingering(opening.isPending);
  const error = opening.error && toAppError(opening.error);
  const overlay = (
    <>
      {dragging && (
        <div className="drop-target">
          <FileDown aria-hidden />
          <strong>Drop a snapshot to open it{addLogs && ", or the server’s logs to read them"}</strong>
        </div>
      )}
      {isSlow && (
        <div className="backdrop">
          <p className="row opening-snapshot" role="status">
            <Spinner /> Opening the snapshot…
          </p>
        </div>
      )}
      {error && error.code !== "cancelled" && (
        <Dialog
          title="The snapshot was not opened"
          onClose={opening.reset}
          footer={<Button onClick={opening.reset}>Close</Button>}
        >
          <ErrorNotice error={error} />
        </Dialog>
      )}
    </>
  );
  return { open, choose, overlay };
}
