import type { Cell, GrantState, MatrixRow, Origin, RowKey } from "../api/generated";
import { objectKey } from "../lib/objects";
import { plural } from "../lib/text";

/** A cell. Its row is known by key, so that a refresh cannot move it to another; `index` is where it was last seen. */
export interface Point {
  key: RowKey;
  index: number;
  column: number;
}

/** The cells between where a selection began and where it has got to. */
export interface Block {
  anchor: Point;
  head: Point;
}

export interface Bounds {
  top: Point;
  bottom: Point;
  left: number;
  right: number;
}

export function keyText(key: RowKey): string {
  if (key.type === "role") return JSON.stringify(key.role);
  return `${key.type} ${objectKey(key.type === "heading" ? key.schema : key.object)}`;
}

/** The point at the place that its row has now, if that is among the loaded ones. */
export function relocate(point: Point, rows: MatrixRow[], offset: number): Point {
  const wanted = keyText(point.key);
  const found = rows.findIndex((row) => keyText(row.key) === wanted);
  return found < 0 ? point : { ...point, index: offset + found };
}

export function boundsOf({ anchor, head }: Block): Bounds {
  const [top, bottom] = anchor.index <= head.index ? [anchor, head] : [head, anchor];
  return { top, bottom, left: Math.min(anchor.column, head.column), right: Math.max(anchor.column, head.column) };
}

/** A heading stands for its whole schema, so it counts only when selected alone: a drag may overshoot onto one. */
export function covers({ top, bottom }: Bounds, row: MatrixRow, index: number): boolean {
  return index >= top.index && index <= bottom.index && (row.key.type !== "heading" || top.index === bottom.index);
}

/** The cells of a block that are loaded and can be changed. */
export function editableCells(bounds: Bounds, rows: MatrixRow[], offset: number): Cell[] {
  return rows
    .filter((row, position) => row.locked === null && covers(bounds, row, offset + position))
    .flatMap((row) => row.cells.slice(bounds.left, bounds.right + 1))
    .filter((cell) => cell !== null);
}

/** Where Space takes some cells: on, unless all are on already. */
export function toggled(cells: Cell[]): GrantState {
  return cells.every((cell) => cell.direct === "all") ? "none" : "granted";
}

export function optionToggled(cells: Cell[]): GrantState {
  return cells.every((cell) => cell.direct === "all" && cell.grantable) ? "granted" : "grantable";
}

export function originWords(origin: Origin): string {
  switch (origin.type) {
    case "direct":
      return "granted directly";
    case "owner":
      return "held as the owner";
    case "superuser":
      return "held as a superuser";
    case "public":
      return "inherited from PUBLIC";
    case "role":
      return `inherited from ${origin.role}`;
    case "setRole":
      return `available with SET ROLE ${origin.role}`;
  }
}

const PENDING = { added: "to be granted", removed: "to be revoked", changed: "to be changed" };

export function describeCell({ direct, grantable, inherited, columns, blocked, pending }: Cell): string {
  const facts = [
    direct === "all" && "granted directly",
    direct === "some" && "granted on some",
    direct === "none" && columns > 0 && `granted on ${plural(columns, "column")}`,
    grantable && "with grant option",
    inherited && originWords(inherited),
    blocked && "cannot be used",
    pending && PENDING[pending],
  ];
  return facts.filter(Boolean).join(", ") || "not granted";
}
