import { expect, test } from "vitest";

import { fixing, followRenames } from "./pending";

test("the open role follows a rename that is staged, changed or removed", () => {
  const toB = [{ from: "a", to: "b" }];
  expect(followRenames("a", [], toB)).toBe("b");
  expect(followRenames("b", toB, [{ from: "a", to: "c" }])).toBe("c");
  expect(followRenames("b", toB, [])).toBe("a");
  expect(followRenames("other", toB, [])).toBe("other");
});

test("a fix takes the place of its edit only when it says so", () => {
  expect(fixing({ edit: 7, fix: { edits: [], replaces: true } }).replacing).toBe(7);
  expect(fixing({ edit: 7, fix: { edits: [], replaces: false } }).replacing).toBeNull();
});
