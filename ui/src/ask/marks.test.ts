import { expect, test } from "vitest";

import { pieces } from "./marks";

test("the gravest mark on a name wins, and no text is lost", () => {
  const place = { start: 14, end: 17 };
  expect(
    pieces("SELECT * FROM s.t;", [
      { place, tone: "met" },
      { place, tone: "unmet" },
    ]),
  ).toEqual([
    { text: "SELECT * FROM ", tone: null },
    { text: "s.t", tone: "unmet" },
    { text: ";", tone: null },
  ]);
});

test("an error at the end marks the last character", () => {
  expect(pieces("SELECT (", [{ place: { start: 8, end: 8 }, tone: "unmet" }])).toEqual([
    { text: "SELECT ", tone: null },
    { text: "(", tone: "unmet" },
  ]);
});
