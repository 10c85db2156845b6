import "./matrix.css";

import { useVirtualizer } from "@tanstack/react-virtual";
import { useEffect, useId, useRef, type KeyboardEvent, type MouseEvent, type ReactNode } from "react";

import type { GrantState, Matrix, MatrixRow } from "../api/generated";
import type { Paged } from "../api/queries";
import { ErrorState, LoadingState } from "../components/States";
import { InRow, ROW_HEIGHT } from "../components/VirtualTable";
import { classes } from "../lib/text";
import { useLingering } from "../lib/useLingering";
import { useCapabilities } from "../session/capabilities";
import { boundsOf, covers, editableCells, keyText, optionToggled, originWords, toggled, type Block } from "./cells";
import { CommandError } from "../api/errors";
import { usePending } from "../pending/pending";
import { GridRow } from "./GridRow";
import type { Selection } from "./useBlock";

const NAME_WIDTH = 190;

interface GridProps {
  label: string;
  /** The title of the first column. */
  corner: string;
  list: Paged<MatrixRow, Matrix>;
  selection: Selection;
  /** The rows come under a heading for each schema. */
  grouped: boolean;
  editable: boolean;
  /** When this changes the grid returns to the top. */
  resetOn: string;
  onExplain: () => void;
  empty: ReactNode;
}

/** A click on a box changes it. Anywhere else the mouse and the arrows select, as in a spreadsheet. */
export function Grid({
  label,
  corner,
  list,
  selection,
  grouped,
  editable,
  resetOn,
  onExplain,
  empty,
}: GridProps): ReactNode {
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const { grantOption } = useCapabilities();
  const lingering = useLingering(list.outdated);
  const dragging = useRef(false);
  const virtualizer = useVirtualizer({
    count: list.total,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 4,
    scrollMargin: ROW_HEIGHT,
    scrollPaddingStart: ROW_HEIGHT,
  });
  const items = virtualizer.getVirtualItems();
  const wasPartly = useRef(false);
  const { attempt } = usePending();
  const { lookAt } = list;
  const firstInView = items[0]?.index ?? 0;
  useEffect(() => {
    lookAt(firstInView);
  }, [lookAt, firstInView, items.length]);
  useEffect(() => {
    scroller.current?.scrollTo({ top: 0 });
  }, [resetOn]);

  const privileges = list.response?.privileges ?? [];
  const lastColumn = privileges.length - 1;
  const { block } = selection;
  const bounds = block && boundsOf(block);

  const change = (chosen: Block | null, stateFor: typeof toggled): void => {
    const cells = chosen && editable && !list.outdated ? editableCells(boundsOf(chosen), list.rows, list.offset) : [];
    const origin = cells.find((cell) => cell.inherited)?.inherited;
    if (origin && stateFor(cells) === "none" && cells.every((cell) => cell.direct === "none" && cell.columns === 0)) {
      const message = `there is no grant to revoke here: it is ${originWords(origin)}`;
      void attempt(() => Promise.reject(new CommandError({ code: "refused", message, help: null, detail: null })));
    } else if (chosen && cells.length > 0) selection.set(chosen, stateFor(cells));
  };

  const onKeyDown = (event: KeyboardEvent<HTMLDivElement>): void => {
    if (event.target !== event.currentTarget || event.altKey || list.total === 0) return;
    const { index, column } = block?.head ?? { index: -1, column: 0 };
    const page = Math.max(1, Math.floor(event.currentTarget.clientHeight / ROW_HEIGHT) - 2);
    const move = (down: number, across: number) => () => {
      const row = Math.max(0, Math.min(list.total - 1, index + down));
      selection.moveTo(row, Math.max(0, Math.min(lastColumn, column + across)), event.shiftKey);
      virtualizer.scrollToIndex(row);
    };
    const revoke = (): void => change(block, (): GrantState => "none");
    const keys: Record<string, () => void> =
      event.ctrlKey || event.metaKey
        ? { a: () => selection.span(0, lastColumn) }
        : {
            arrowdown: move(1, 0),
            arrowup: move(-1, 0),
            arrowleft: move(0, -1),
            arrowright: move(0, 1),
            pagedown: move(page, 0),
            pageup: move(-page, 0),
            home: move(-list.total, 0),
            end: move(list.total, 0),
            " ": () => change(block, toggled),
            ...(grantOption && { g: () => change(block, optionToggled) }),
            delete: revoke,
            backspace: revoke,
            enter: onExplain,
            escape: selection.clear,
          };
    const act = keys[event.key.toLowerCase()];
    if (!act) return;
    event.preventDefault();
    act();
  };

  const under = ({ target }: MouseEvent): { index: number; column: number | null } | null => {
    if (!(target instanceof Element)) return null;
    const index = target.closest<HTMLElement>("[data-index]")?.dataset.index;
    const column = target.closest<HTMLElement>("[data-column]")?.dataset.column;
    return index === undefined ? null : { index: Number(index), column: column === undefined ? null : Number(column) };
  };
  const onMouseDown = (event: MouseEvent): void => {
    const at = event.button === 0 && !list.outdated ? under(event) : null;
    dragging.current = at !== null && at.column !== null;
    if (at === null) return;
    if (at.column === null) selection.span(0, lastColumn, at.index);
    else selection.moveTo(at.index, at.column, event.shiftKey);
  };
  const onMouseMove = (event: MouseEvent): void => {
    dragging.current &&= event.buttons === 1;
    const at = dragging.current ? under(event) : null;
    if (at === null || at.column === null || (at.index === block?.head.index && at.column === block.head.column))
      return;
    selection.moveTo(at.index, at.column, true);
  };
  const onClick = (event: MouseEvent): void => {
    const at = event.target instanceof Element && event.target.closest(".box") && !event.shiftKey ? under(event) : null;
    const key = at && list.rows[at.index - list.offset]?.key;
    // The second click of a double click would take back more than the first gave.
    if (!at || at.column === null || !key || (event.detail > 1 && wasPartly.current)) return;
    wasPartly.current = list.rows[at.index - list.offset]?.cells[at.column]?.direct === "some";
    const point = { key, index: at.index, column: at.column };
    change({ anchor: point, head: point }, toggled);
  };

  const widths = privileges.map((privilege) => Math.max(54, Math.ceil(privilege.length * 6.6) + 10));
  const layout = {
    gridTemplateColumns: `minmax(${NAME_WIDTH}px, 7fr) ${widths.map((width) => `minmax(${width}px, 1fr)`).join(" ")}`,
    minWidth: widths.reduce((sum, width) => sum + width, NAME_WIDTH + 16),
  };
  const rows = items.map(({ index }) => {
    const row = list.rows[index - list.offset];
    const style = { ...layout, top: index * ROW_HEIGHT };
    if (!row) return <div key={index} className="table-row unloaded" style={style} aria-hidden />;
    return (
      <GridRow
        key={keyText(row.key)}
        id={id}
        row={row}
        index={index}
        privileges={privileges}
        underHeading={grouped}
        selected={bounds && covers(bounds, row, index) ? bounds : null}
        cursor={block?.head.index === index ? block.head.column : null}
        style={style}
      />
    );
  });

  return (
    <div
      ref={scroller}
      role="grid"
      className={classes("table matrix", lingering && "lingering")}
      tabIndex={0}
      aria-label={label}
      aria-multiselectable
      aria-readonly={!editable}
      aria-rowcount={list.total + 1}
      aria-busy={list.outdated || (list.response === undefined && !list.error)}
      aria-activedescendant={block ? `${id}-${block.head.index}-${block.head.column}` : undefined}
      onKeyDown={onKeyDown}
      onMouseDown={onMouseDown}
      onMouseMove={onMouseMove}
      onClick={onClick}
    >
      <div className="table-header" role="row" aria-rowindex={1} style={layout}>
        <div role="columnheader" className="cell">
          {corner}
        </div>
        {privileges.map((privilege, column) => (
          <div key={privilege} role="columnheader" className="matrix-cell">
            <button
              type="button"
              tabIndex={-1}
              title={`Select ${privilege} in every row`}
              onClick={() => {
                selection.span(column, column);
                scroller.current?.focus();
              }}
            >
              {privilege}
            </button>
          </div>
        ))}
      </div>
      {list.error ? (
        <ErrorState error={list.error} retry={list.retry} />
      ) : list.response === undefined ? (
        <LoadingState />
      ) : list.total === 0 ? (
        empty
      ) : (
        <div role="rowgroup" className="table-body" style={{ height: list.total * ROW_HEIGHT }}>
          <InRow value>{rows}</InRow>
        </div>
      )}
    </div>
  );
}
