import { expect, test } from "vitest";

import { boundsOf, editableCells, optionToggled, relocate, toggled } from "./cells";

const named = (name) => ({ database: "d", kind: "table", name });
const table = (name, cells, locked = null) => ({ key: { type: "object", object: named(name) }, cells, locked });
const heading = (name, cells) => ({ key: { type: "heading", schema: named(name) }, cells, locked: null });
const rows = [
  table("a.t", ["a0", "a1"]),
  heading("b", ["h0", "h1"]),
  table("b.t", [null, "b1"]),
  table("b.u", ["c0", "c1"], "not yours"),
];
const point = (index, column) => ({ key: rows[index].key, index, column });
const cellsOf = (anchor, head) => editableCells(boundsOf({ anchor, head }), rows, 0);

test("a block runs either way, and leaves out what cannot be changed", () => {
  expect(cellsOf(point(3, 1), point(0, 0))).toEqual(["a0", "a1", "b1"]);
});

test("a heading counts only when it is selected alone", () => {
  expect(cellsOf(point(0, 0), point(1, 0))).toEqual(["a0"]);
  expect(cellsOf(point(1, 0), point(1, 1))).toEqual(["h0", "h1"]);
});

test("a selection stays on its row when the rows move", () => {
  expect(relocate(point(2, 1), [table("a.new", []), ...rows], 100)).toEqual({ ...point(2, 1), index: 103 });
});

test("a mixed block is turned on, and a full one off", () => {
  const [on, some, option] = [{ direct: "all" }, { direct: "some" }, { direct: "all", grantable: true }];
  expect([toggled([on, some]), toggled([on, option])]).toEqual(["granted", "none"]);
  expect([optionToggled([on, option]), optionToggled([option])]).toEqual(["grantable", "granted"]);
});
