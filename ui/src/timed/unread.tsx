import type { ReactNode } from "react";

import { useCommand } from "../api/queries";
import { SLOWLY } from "../audit/sources";
import { Banner, Message } from "../components/States";
import { useSession } from "../session/session";

/** A sentence for each place whose expiry dates could not be read. `undefined` until that is known. */
export function useUnreadExpiries(): string[] | undefined {
  const live = !useSession().info.snapshot;
  const { data, error } = useCommand("expiry_routes", null, { enabled: live, every: SLOWLY });
  if (!live) return [];
  return error ? [error.message] : data?.unread;
}

export function UnreadExpiries({ unread }: { unread: string[] | undefined }): ReactNode {
  if (!unread?.length) return null;
  return (
    <Banner tone="warning">
      <strong>Some expiry dates could not be read, so access may be overdue.</strong>
      {unread.map((sentence) => (
        <p key={sentence}>
          <Message text={sentence} />
        </p>
      ))}
    </Banner>
  );
}
