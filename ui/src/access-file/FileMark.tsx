import type { ReactNode } from "react";

import { Badge } from "../components/Chip";
import { formatCount } from "../lib/text";
import { brokenRules, useFileStatus } from "./file";

/** For the sidebar: the worst that is known of the linked file. */
export function FileMark(): ReactNode {
  const status = useFileStatus().data;
  if (!status) return null;
  const broken = brokenRules(status);
  const differs = status.driftTotal + status.problems.length > 0;
  const word = status.error ? "unread" : broken > 0 ? `${formatCount(broken)} broken` : differs ? "differs" : null;
  if (word === null) return null;
  return (
    <Badge tone={word === "differs" ? "warning" : "danger"} className="findings-count">
      {word}
    </Badge>
  );
}
