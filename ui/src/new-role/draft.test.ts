import { expect, test } from "vitest";

import { absorb, BLANK, editsOf } from "./draft";

const schema = (database) => ({ database, kind: "schema", name: "billing" });

test("a draft becomes edits, without the objects that have nothing ticked", () => {
  const grants = [
    { object: schema("a"), privileges: [] },
    { object: schema("b"), privileges: ["USAGE"] },
  ];
  expect(editsOf({ ...BLANK, name: " Odd ", inherits: ["base"], grants })).toEqual([
    { type: "createRole", name: " Odd ", description: "", login: false },
    {
      type: "assign",
      member: " Odd ",
      role: "base",
      options: { admin: null, inherit: null, set: null },
      cascade: false,
    },
    { type: "grant", role: " Odd ", objects: [schema("b")], privileges: ["USAGE"], grantable: false },
  ]);
});

test("a fix joins the grant on its own object, not a namesake's", () => {
  const grants = [{ object: schema("a"), privileges: ["CREATE"] }];
  const fix = (role, object) => ({ edits: [{ type: "grant", role, objects: [object], privileges: ["USAGE"] }] });
  expect(absorb({ name: "new", grants }, fix("new", schema("a")))).toEqual([
    { object: schema("a"), privileges: ["CREATE", "USAGE"] },
  ]);
  expect(absorb({ name: "new", grants }, fix("new", schema("b")))).toHaveLength(2);
  expect(absorb({ name: "new", grants }, fix("other", schema("a")))).toBeNull();
});
