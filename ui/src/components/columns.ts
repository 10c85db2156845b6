import type { ReactNode } from "react";

export interface Column<Row> {
  id: string;
  title: string;
  /** Says what the title leaves out. */
  hint?: string;
  /** The least width, in pixels. */
  width: number;
  /** Its share of the room left over. */
  grow?: number;
  /** In a narrow table, columns go in this order, lowest first. One without it always stays. */
  drop?: number;
  numeric?: boolean;
  cell: (row: Row) => ReactNode;
}

/** The columns that fit in `room` pixels. The one that the rows are sorted by stays. */
export function fitColumns<Row>(columns: Column<Row>[], room: number, sortedBy?: string): Column<Row>[] {
  const droppable = columns
    .filter((column) => column.drop !== undefined && column.id !== sortedBy)
    .sort((a, b) => (a.drop ?? 0) - (b.drop ?? 0));
  let kept = columns;
  for (const next of droppable) {
    if (kept.reduce((sum, column) => sum + column.width, 0) <= room) break;
    kept = kept.filter((column) => column !== next);
  }
  return kept;
}

export function gridTemplate<Row>(columns: Column<Row>[], room: number): string {
  const cramped = columns.reduce((sum, column) => sum + column.width, 0) > room;
  return columns
    .map(({ width, grow }) => {
      if (!grow) return `${width}px`;
      return cramped ? `minmax(0, ${width}fr)` : `minmax(${width}px, ${grow}fr)`;
    })
    .join(" ");
}
