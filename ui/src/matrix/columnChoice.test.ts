import { expect, test } from "vitest";

import { choiceOf, columnEdits, withReach } from "./columnChoice";

const all = ["id", "name", "salary"];
const some = { privilege: "SELECT", whole: false, columns: ["id"] };
const edits = (now, choice) => columnEdits("ann", "t", all, now, choice);

test("turning a list into its opposite changes nothing", () => {
  const except = withReach(choiceOf(some), "except", all);
  expect(except.ticked).toEqual(["name", "salary"]);
  expect([edits(some, choiceOf(some)), edits(some, except)]).toEqual([[], []]);
});

test("every column but one narrows a grant on the whole table", () => {
  expect(edits({ ...some, whole: true }, { reach: "except", ticked: ["salary"] })).toMatchObject([
    { type: "setColumns", columns: ["salary"], except: true },
  ]);
});

test("the whole table is a grant, and none of it an empty list", () => {
  expect(edits(some, withReach(choiceOf(some), "whole", all))).toMatchObject([{ type: "grant", objects: ["t"] }]);
  expect(edits(some, withReach(choiceOf(some), "none", all))).toMatchObject([{ columns: [], except: false }]);
});
