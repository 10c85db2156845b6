import { useRef, useState } from "react";

import { call } from "../api/backend";
import type { GrantState, Matrix, MatrixRow, MatrixScope, RowKey } from "../api/generated";
import type { Paged } from "../api/queries";
import { usePending } from "../pending/pending";
import { boundsOf, relocate, type Block, type Point } from "./cells";

export interface Selection {
  block: Block | null;
  /** Selects a cell, or with `extend` everything up to it. */
  moveTo: (index: number, column: number, extend: boolean) => void;
  /** Selects these columns, in every row or in one. */
  span: (left: number, right: number, index?: number) => void;
  clear: () => void;
  /** Stages whatever brings a block to that state. */
  set: (block: Block, to: GrantState) => void;
}

/** The selected cells of a matrix, which may reach beyond the rows that are loaded. */
export function useBlock(scope: MatrixScope, list: Paged<MatrixRow, Matrix>): Selection {
  const { attempt } = usePending();
  const within = JSON.stringify(scope);
  const [kept, setKept] = useState<{ within: string; block: Block } | null>(null);
  // Counts selections, so that a slow one does not overtake a later one.
  const latest = useRef(0);
  const located = (point: Point): Point => relocate(point, list.rows, list.offset);
  const block = kept?.within === within ? { anchor: located(kept.block.anchor), head: located(kept.block.head) } : null;

  const fetchKey = async (index: number): Promise<RowKey | undefined> =>
    list.rows[index - list.offset]?.key ??
    (await call("list_matrix", { scope, range: { offset: index, limit: 1 } })).page.rows[0]?.key;

  const select = (from: Omit<Point, "key"> & { key?: RowKey }, to: Omit<Point, "key">): void => {
    const turn = ++latest.current;
    const keep = ([first, last]: (RowKey | undefined)[]): void => {
      if (turn !== latest.current || !first || !last) return;
      setKept({ within, block: { anchor: { ...from, key: first }, head: { ...to, key: last } } });
    };
    const known = [from.key ?? list.rows[from.index - list.offset]?.key, list.rows[to.index - list.offset]?.key];
    if (known.every(Boolean)) keep(known);
    // The grid shows the same failure when it asks for those rows.
    else
      Promise.all([Promise.resolve(known[0] ?? fetchKey(from.index)), fetchKey(to.index)]).then(keep, () => undefined);
  };

  return {
    block,
    moveTo: (index, column, extend) => select(extend && block ? block.anchor : { index, column }, { index, column }),
    span: (left, right, index) =>
      select({ index: index ?? list.total - 1, column: right }, { index: index ?? 0, column: left }),
    clear: () => {
      latest.current++;
      setKept(null);
    },
    set: (chosen, to) => {
      const { top, bottom, left, right } = boundsOf(chosen);
      const privileges = list.response?.privileges.slice(left, right + 1) ?? [];
      // At the end of a longer block, a heading gives way to the row beside it.
      const end = async ({ key, index }: Point, inward: number): Promise<RowKey> => {
        const inner = key.type === "heading" && top.index !== bottom.index ? await fetchKey(index + inward) : key;
        if (!inner) throw new Error("the selected rows are no longer there");
        return inner;
      };
      void attempt(async () =>
        call("set_cells", { scope, from: await end(top, 1), through: await end(bottom, -1), privileges, to }),
      );
    },
  };
}
