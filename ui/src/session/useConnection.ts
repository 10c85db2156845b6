import { useCallback, useRef, useState } from "react";

import { call, openSession } from "../api/backend";
import { CommandError } from "../api/errors";
import type { AppError, Lapse, OpenSession, SessionEvent, SessionInfo, SnapshotRef } from "../api/generated";
import { queryClient, refreshAnswers } from "../api/queries";
import { reportApplying } from "./applying";

export interface Progress {
  done: number;
  total: number;
}

export type Connection =
  | { state: "closed" }
  | { state: "opening"; progress: Progress | null }
  | { state: "open"; info: SessionInfo; serial: number };

interface Controls {
  connection: Connection;
  stale: AppError | null;
  asleep: boolean;
  waiting: string | null;
  lapses: Lapse[];
  forgetLapses: () => void;
  open: (request: OpenSession) => Promise<void>;
  openSnapshot: (source: SnapshotRef) => Promise<void>;
  /** Also cancels an `open` that is under way. */
  close: () => void;
}

export function useConnection(): Controls {
  const [connection, setConnection] = useState<Connection>({ state: "closed" });
  const [stale, setStale] = useState<AppError | null>(null);
  const [asleep, setAsleep] = useState(false);
  const [waiting, setWaiting] = useState<string | null>(null);
  const [lapses, setLapses] = useState<Lapse[]>([]);
  // Counts opens and closes, so that news of an abandoned session is ignored.
  const latest = useRef(0);

  const open = useCallback(async (request: OpenSession): Promise<void> => {
    const attempt = ++latest.current;
    const onEvent = (event: SessionEvent): void => {
      if (attempt !== latest.current) return;
      if (event.type === "progress")
        setConnection((now) => (now.state === "opening" ? { ...now, progress: event } : now));
      else if (event.type === "changed") void refreshAnswers();
      else if (event.type === "waiting") setWaiting(event.message);
      else if (event.type === "applying") reportApplying(event);
      else if (event.type === "expired") setLapses((earlier) => [...earlier, ...event.lapses]);
      else {
        setAsleep(event.type === "asleep");
        if (event.type !== "asleep") setStale(event.type === "stale" ? event.error : null);
      }
    };
    setAsleep(false);
    setStale(null);
    setWaiting(null);
    setLapses([]);
    setConnection({ state: "opening", progress: null });
    try {
      const info = await openSession(request, onEvent);
      if (attempt !== latest.current) {
        throw new CommandError({ code: "cancelled", message: "opening was cancelled", help: null, detail: null });
      }
      // No answer about one server may be shown for another.
      queryClient.removeQueries({ type: "inactive" });
      setConnection({ state: "open", info, serial: attempt });
    } catch (error) {
      if (attempt === latest.current) setConnection({ state: "closed" });
      throw error;
    }
  }, []);

  const openSnapshot = useCallback(async (source: SnapshotRef): Promise<void> => {
    const info = await call("open_snapshot", source);
    queryClient.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== "launch" });
    setStale(null);
    setWaiting(null);
    setLapses([]);
    setConnection({ state: "open", info, serial: ++latest.current });
  }, []);

  const close = useCallback((): void => {
    latest.current++;
    setConnection({ state: "closed" });
    void call("close_session", null);
  }, []);

  return { connection, stale, asleep, waiting, lapses, forgetLapses: () => setLapses([]), open, openSnapshot, close };
}
