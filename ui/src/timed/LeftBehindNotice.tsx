import { useMutation } from "@tanstack/react-query";
import { DatabaseBackup } from "lucide-react";
import type { ReactNode } from "react";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import { refreshAnswers, useCommand } from "../api/queries";
import { Button } from "../components/Button";
import { Banner, ErrorText, Message } from "../components/States";
import { plural } from "../lib/text";
import { useSession } from "../session/session";

const MOST_LISTED = 3;

/** The dates and the audit trail that an upgrade, a restore or a failover has parted from this server. */
export function LeftBehindNotice(): ReactNode {
  const mayDecide = useSession().info.admission === "everything";
  const { data } = useCommand("left_behind", null);
  const decide = useMutation({
    mutationFn: (keep: boolean) => call("carry_over", { keep, from: null }),
    onSuccess: refreshAnswers,
  });
  if (!data || (data.dates.length === 0 && data.earlierChanges === 0)) return null;
  const { dates, earlierChanges } = data;
  const moved = earlierChanges > 0;
  const action = mayDecide && (
    <span className="row">
      <Button small variant="ghost" onClick={() => decide.mutate(false)}>
        {moved ? "It is another server" : "Leave permanent"}
      </Button>
      <Button small variant="primary" onClick={() => decide.mutate(true)}>
        {moved ? "Carry over" : "Put the dates back"}
      </Button>
    </span>
  );
  return (
    <Banner flush tone={dates.length > 0 ? "warning" : "neutral"} icon={DatabaseBackup} action={action}>
      {moved && (
        <p>
          This server has a new system identifier, as after an upgrade or a restore. The audit trail has{" "}
          {plural(earlierChanges, "change")} under the old one.
        </p>
      )}
      {dates.slice(0, MOST_LISTED).map(({ message }) => (
        <p key={message}>
          <Message text={message} />
        </p>
      ))}
      {dates.length > MOST_LISTED && <p>And {dates.length - MOST_LISTED} more.</p>}
      {decide.error && <ErrorText error={toAppError(decide.error)} />}
    </Banner>
  );
}
