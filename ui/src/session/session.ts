import { createContext } from "react";

import type { AppError, DatabaseInfo, Lapse, ObjectKind, SessionInfo, SnapshotRef } from "../api/generated";
import { useProvided } from "../lib/context";
import { capitalise } from "../lib/text";

export interface Session {
  info: SessionInfo;
  /** Why the server is not answering, while it is not. */
  stale: AppError | null;
  /** The window is idle, so Grantree has left the server until it is used again. */
  asleep: boolean;
  /** What the server has not answered for some seconds, as a sentence. */
  waiting: string | null;
  /** What this window has expired, or failed to, since that was last dismissed. */
  lapses: Lapse[];
  forgetLapses: () => void;
  close: () => void;
  /** Takes this session's place, unless it fails. */
  openSnapshot: (source: SnapshotRef) => Promise<void>;
}

export const SessionContext = createContext<Session | null>(null);

export function useSession(): Session {
  return useProvided(SessionContext);
}

export function useKindLabel(): (kind: ObjectKind) => string {
  const { kinds } = useSession().info;
  return (kind) => kinds.find((info) => info.kind === kind)?.label ?? capitalise(kind.replaceAll("-", " "));
}

/** A connection with no name of its own goes by its address. */
export function serverName(name: string | null, address: string): string {
  if (name === null || name === address) return address;
  return address === "" ? name : `${name} (${address})`;
}

/** The databases that are worth choosing among. */
export function listedDatabases(info: SessionInfo): DatabaseInfo[] {
  return info.databases.filter((database) => !database.system || database.unread === null);
}

/** The databases that answers leave out and that someone would miss. */
export function unreadDatabases(info: SessionInfo): DatabaseInfo[] {
  return info.databases.filter((database) => database.unread !== null && !database.system);
}
