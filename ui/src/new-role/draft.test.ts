import { expect, test } from "vitest";

import { BLANK, editsOf, withFix } from "./draft";

const schema = (database) => ({ database, kind: "schema", name: "billing" });

test("a draft becomes edits, without the objects that have nothing ticked", () => {
  const grants = [
    { object: schema("a"), privileges: [] },
    { object: schema("b"), privileges: ["USAGE"] },
  ];
  expect(editsOf({ ...BLANK, name: " Odd ", inherits: ["base"], grants })).toEqual([
    { type: "createRole", name: " Odd ", description: "", login: false },
    { type: "assign", member: " Odd ", role: "base" },
    { type: "grant", role: " Odd ", object: schema("b"), privileges: ["USAGE"] },
  ]);
});

test("a fix joins the grant on its own object, not a namesake's", () => {
  const grants = [{ object: schema("a"), privileges: ["CREATE"] }];
  expect(withFix(grants, { object: schema("a"), privilege: "USAGE" })).toEqual([
    { object: schema("a"), privileges: ["CREATE", "USAGE"] },
  ]);
  expect(withFix(grants, { object: schema("b"), privilege: "USAGE" })).toHaveLength(2);
});
