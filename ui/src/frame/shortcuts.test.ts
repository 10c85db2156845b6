import { expect, test } from "vitest";

import { actionFor, shortcutText } from "./shortcuts";

const keys = (key, held) => ({
  key,
  code: "",
  ctrlKey: false,
  metaKey: false,
  altKey: false,
  shiftKey: false,
  ...held,
});

test("the command key on macOS is Ctrl elsewhere", () => {
  expect(actionFor(keys("k", { ctrlKey: true }), false)).toBe("palette");
  expect(actionFor(keys("k", { metaKey: true }), true)).toBe("palette");
  expect(actionFor(keys("k", { ctrlKey: true }), true)).toBeUndefined();
  expect([shortcutText("palette", false), shortcutText("palette", true)]).toEqual(["Ctrl+K", "⌘K"]);
});

test("typing is left alone", () => {
  expect(actionFor(keys("k"), false)).toBeUndefined();
  // AltGr on Windows, and moving by word on macOS.
  expect(actionFor(keys("2", { ctrlKey: true, altKey: true }), false)).toBeUndefined();
  expect(actionFor(keys("ArrowLeft", { altKey: true }), true)).toBeUndefined();
});
