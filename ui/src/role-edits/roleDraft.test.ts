import { expect, test } from "vitest";

import { expiryText, parseExpiry } from "./expiry";
import { generatePassword } from "./password";
import { changesOf, draftOf } from "./roleDraft";

const start = (passwordValidUntil) =>
  draftOf({
    summary: { name: "ann", description: "Two\nlines" },
    attributes: { login: true, superuser: false },
    connectionLimit: 0,
    passwordValidUntil,
  });

test("an untouched form sends nothing, whatever the expiry", () => {
  for (const until of [null, "infinity", "-infinity", "2031-05-06T05:08:09.123456Z", "12031-05-06T00:00:00Z"]) {
    expect(changesOf(start(until), start(until))).toEqual({ edits: [], errors: {} });
  }
});

test("only what was touched is sent, with the rename last", () => {
  const now = { ...start(null), name: "anne", limit: "", attributes: { login: false, superuser: false } };
  expect(changesOf(start(null), now).edits).toEqual([
    { type: "setAttribute", role: "ann", attribute: "login", on: false },
    { type: "setConnectionLimit", role: "ann", limit: null },
    { type: "renameRole", role: "ann", name: "anne" },
  ]);
});

test("a bad field holds back the rest", () => {
  for (const bad of [{ limit: "-1" }, { limit: "1.5" }, { limit: "2147483648" }, { expiry: "soon" }]) {
    const { edits, errors } = changesOf(start(null), { ...start(null), name: "anne", ...bad });
    expect([edits, Object.keys(errors)]).toEqual([[], Object.keys(bad)]);
  }
});

test("an expiry is read in its own zone, or else in this computer's", () => {
  expect(parseExpiry("2031-05-06 07:08:09+02")).toBe("2031-05-06T05:08:09Z");
  expect(parseExpiry("2031-05-06T07:08z")).toBe("2031-05-06T07:08:00Z");
  expect(new Date(parseExpiry("2031-05-06"))).toEqual(new Date(2031, 4, 6));
  expect(parseExpiry(expiryText("2031-05-06T05:08:09Z"))).toBe("2031-05-06T05:08:09Z");
  expect(parseExpiry(" ")).toBe("infinity");
  expect(["2031-02-30", "2031-13-01", "2031-05-06 25:00", "6/5/2031"].map(parseExpiry)).toEqual([
    null,
    null,
    null,
    null,
  ]);
});

test("generated passwords are long, need no quoting and differ", () => {
  expect(generatePassword()).toMatch(/^[a-z2-9]{28}$/);
  expect(generatePassword()).not.toBe(generatePassword());
});
