import { expect, test } from "vitest";

import { fitColumns } from "./columns";

const columns = [
  { id: "name", width: 100 },
  { id: "scope", width: 100, drop: 2 },
  { id: "label", width: 100, drop: 1 },
];
const fitted = (room, sortedBy) => fitColumns(columns, room, sortedBy).map((column) => column.id);

test("columns go in order as room runs out", () => {
  expect(fitted(300)).toEqual(["name", "scope", "label"]);
  expect(fitted(299)).toEqual(["name", "scope"]);
  expect(fitted(0)).toEqual(["name"]);
});

test("the sorted column stays", () => {
  expect(fitted(200, "label")).toEqual(["name", "label"]);
});
