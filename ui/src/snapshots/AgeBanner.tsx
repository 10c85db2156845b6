import { Camera } from "lucide-react";
import type { ReactNode } from "react";

import type { SnapshotInfo } from "../api/generated";
import { Banner } from "../components/States";
import { formatMoment } from "../lib/text";
import { age, DAY, useNow } from "./time";

const OLD = 30 * DAY;

/** Above every screen of a snapshot, so that it is never taken for the server as it is. */
export function AgeBanner({ snapshot }: { snapshot: SnapshotInfo }): ReactNode {
  const { source, takenAt, takenBy, connection, address } = snapshot;
  const now = useNow();
  const of = [connection, address].filter(Boolean).join(" at ");
  const undated = source.type === "builtIn" ? "The demo: a made-up company" : "Snapshot of unknown age";
  return (
    <div className="age-banner">
      <Banner flush icon={Camera} tone={takenAt !== null && now - Date.parse(takenAt) > OLD ? "warning" : "accent"}>
        <p className="row">
          <strong>{takenAt === null ? undated : `Snapshot taken ${age(takenAt, now)}`}</strong>
          <span className="truncate">
            {[takenAt && formatMoment(new Date(takenAt)), of && `of ${of}`, takenBy && `by ${takenBy}`]
              .filter(Boolean)
              .join(" · ")}
          </span>
          <span className="spacer" />
          <span className="truncate">Edits are a what-if, and can be saved as SQL</span>
        </p>
      </Banner>
    </div>
  );
}
