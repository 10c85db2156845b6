import { expect, test } from "vitest";

import type { HistoryEntry, RecentSnapshot, SnapshotInfo } from "../api/generated";
import { pointsOf, sideKey } from "./points";

const entry = (id: number, otherServer = false): HistoryEntry => {
  return { id, otherServer, takenAt: "2031-05-06T00:00:00Z", summary: "", bytes: 1 };
};
const file = (path: string, takenAt: string): RecentSnapshot => ({ path, name: path, server: "", takenAt });
const shown = (...given: Parameters<typeof pointsOf>): string[] =>
  pointsOf(...given).flatMap(({ shows }) => (shows ? `${sideKey(shows.old)} > ${sideKey(shows.new)}` : []));

test("an entry shows what changed since the one before it from the same server", () => {
  expect(shown({ name: "shop", snapshot: null }, [entry(3), entry(2, true), entry(1)], [])).toEqual([
    "history 1 > history 3",
    "history 2 > now",
    "history 1 > now",
  ]);
});

test("a file is compared with the open snapshot in order of time", () => {
  const snapshot: SnapshotInfo = {
    name: "b",
    source: { type: "file", path: "b" },
    takenAt: "2031-02-01T00:00:00Z",
    takenBy: null,
    connection: null,
    address: null,
  };
  const files = ["a", "b", "c"].map((path, index) => file(path, `2031-0${index + 1}-01T00:00:00Z`));
  expect(shown({ name: "b", snapshot }, [], files)).toEqual(["file a > now", "now > file c"]);
});
