import { expect, test } from "vitest";

import type { MapColumn, MapLink } from "../api/generated";
import { linksThroughGroups } from "./mapLinks";

test("a role that is given directly is reached through the first row, by one line that is lit if any is", () => {
  const link = (from: number, to: number, lit = false, direct = true): MapLink => ({ from, to, lit, direct });
  const none: MapColumn = { nodes: [], folded: 0, foldedLit: 0 };
  const ofUsers = [link(3, 5, true), link(3, 6), link(4, 6, true, false)];
  expect(
    linksThroughGroups({ columns: [none, none, none], links: [[link(0, 3)], ofUsers], memberships: [link(5, 0)] }),
  ).toEqual([
    [link(5, 1), link(6, 0), link(5, 0, true)],
    [link(1, 3), link(0, 3, true)],
  ]);
});
