/** The points in time that can be compared: now, each entry of the history, and files. */
import type { HistoryEntry, RecentSnapshot, SessionInfo, Sides, SnapshotRef } from "../api/generated";
import { shortMoment } from "./time";

/** `null` is what the session has open. */
export type Side = SnapshotRef | null;

export interface Point {
  group: "Now" | "History" | "Files";
  side: Side;
  title: string;
  about: string;
  takenAt: string | null;
  /** What choosing it shows. `null` for the present, which has nothing to be compared with. */
  shows: Sides | null;
}

export function sideKey(side: Side): string {
  if (side === null) return "now";
  return `${side.type} ${side.type === "file" ? side.path : side.type === "history" ? side.id : side.name}`;
}

function entrySide(entry: HistoryEntry): SnapshotRef {
  return { type: "history", id: entry.id };
}

export function pointsOf(
  { snapshot, name }: Pick<SessionInfo, "snapshot" | "name">,
  entries: HistoryEntry[],
  files: RecentSnapshot[],
): Point[] {
  const present: Point = snapshot
    ? { group: "Now", side: null, title: name, about: "The open snapshot", takenAt: snapshot.takenAt, shows: null }
    : { group: "Now", side: null, title: "The server now", about: name, takenAt: null, shows: null };
  const history = entries.map((entry, index): Point => {
    const side = entrySide(entry);
    const before = entries.find((other, at) => at > index && other.otherServer === entry.otherServer);
    return {
      group: "History",
      side,
      title: shortMoment(entry.takenAt),
      about: entry.otherServer ? `another server: ${entry.summary}` : entry.summary,
      takenAt: entry.takenAt,
      shows: before ? { old: entrySide(before), new: side } : { old: side, new: null },
    };
  });
  const others = files.map(({ path, name: title, server, takenAt }): Point => {
    const side: Side = { type: "file", path };
    // An open snapshot may be the older of the two.
    const later = takenAt !== null && present.takenAt !== null && takenAt > present.takenAt;
    const shows = later ? { old: null, new: side } : { old: side, new: null };
    return { group: "Files", side, title, about: server, takenAt, shows };
  });
  return [present, ...history, ...others.filter(({ side }) => sideKey(side) !== sideKey(snapshot?.source ?? null))];
}
