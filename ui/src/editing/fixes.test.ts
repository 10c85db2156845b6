import { expect, test } from "vitest";

import { withFix } from "./fixes";

test("a fix replaces its edit in place, or follows the rest", () => {
  expect(withFix(["a", "b", "c"], { edit: 1, fix: { edits: ["x", "y"], replaces: true } })).toEqual([
    "a",
    "x",
    "y",
    "c",
  ]);
  expect(withFix(["a", "b"], { edit: 0, fix: { edits: ["x"], replaces: false } })).toEqual(["a", "b", "x"]);
});
