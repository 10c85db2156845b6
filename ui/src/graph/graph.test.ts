import { expect, test } from "vitest";

import { anchored, fitted, showing } from "./camera";
import { familyOf, step } from "./family";
import { roomFor } from "./lettering";
import { changed, startAt } from "./request";

function picture(places, links = []) {
  const names = Object.keys(places);
  return {
    width: 2000,
    height: 500,
    nodes: names.map((name) => ({ name, x: places[name][0], y: places[name][1], width: 100, height: 30 })),
    edges: links.map(([member, role]) => ({ member: names.indexOf(member), role: names.indexOf(role) })),
  };
}

const diamond = picture({ a: [0, 50], b: [200, 0], c: [200, 60], d: [400, 50], e: [400, 0] }, ["ab", "ac", "bd", "cd"]);
const canvas = { width: 800, height: 600 };

test("a family is what is above and below, and no sibling", () => {
  const family = familyOf(diamond, 1);
  expect(Object.fromEntries(family.kin)).toEqual({ 0: "descendant", 1: "self", 3: "ancestor" });
  expect(familyOf(diamond, 0).upward).toHaveLength(4);
  expect(familyOf(diamond, -1).kin.size).toBe(0);
});

test("arrow keys prefer an edge, then the nearest node", () => {
  expect(step(diamond, 1, "right").name).toBe("d");
  expect(step(diamond, 1, "down").name).toBe("c");
  expect(step(diamond, 4, "left").name).toBe("b");
  expect(step(diamond, 0, "left")).toBeUndefined();
});

test("fitting shows the whole picture", () => {
  const { x, zoom } = fitted(diamond, canvas);
  expect([x, x + 2000 * zoom]).toEqual([24, 776]);
});

test("a new layout leaves the selected node where it was on screen", () => {
  const moved = picture({ a: [0, 50], b: [300, 40] });
  expect(anchored([diamond, moved], "b", canvas, { x: 10, y: 10, zoom: 0.5 })).toEqual({ x: -40, y: -10, zoom: 0.5 });
});

test("the view pans only for a node that is out of sight", () => {
  const viewport = { x: 100, y: 100, zoom: 1 };
  expect(showing(diamond.nodes[3], canvas, viewport)).toEqual(viewport);
  expect(showing(diamond.nodes[3], { width: 500, height: 600 }, viewport).x).toBe(-12);
});

test("a branch that a search opened stays open, and can be collapsed again", () => {
  const found = { ...startAt(null, "ann"), collapsed: ["team", "other"] };
  expect(changed(found, { type: "reveal", role: "bob" }, ["team"]).collapsed).toEqual(["other"]);
  const again = changed(found, { type: "branch", role: "team", open: false }, ["team"]);
  expect(again).toMatchObject({ collapsed: ["other", "team"], reveal: "team" });
});

test("a name grows only as far as the next node beside it", () => {
  expect([...roomFor(diamond.nodes).values()]).toEqual([188, 188, 188, 300, 300]);
});
