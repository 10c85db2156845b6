import { expect, test } from "vitest";

import { differences } from "./differences";

test("only what differs is named", () => {
  const none = { users: 0, roles: 0, privileges: 0 };
  const was = { script: "GRANT a TO b;", warnings: [], gaining: none, losing: none };
  expect(differences(was, was)).toEqual([]);
  expect(differences(was, { ...was, script: "", losing: { ...none, privileges: 3 } })).toEqual([
    "The SQL is different.",
    "The privileges lost went from 0 to 3.",
  ]);
});
