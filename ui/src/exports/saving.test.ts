import { expect, test } from "vitest";

import { fileName } from "./saving";

test("a suggested file name holds nothing that a path would take for its own", () => {
  expect(fileName("Who has access", "csv")).toBe("who-has-access.csv");
  expect(fileName("Access review of ../Zürich:5432", "html")).toBe("access-review-of-zürich-5432.html");
  expect(fileName("/", "svg")).toBe("grantree.svg");
});
