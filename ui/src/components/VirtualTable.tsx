import { useVirtualizer } from "@tanstack/react-virtual";
import { createContext, useEffect, useEffectEvent, useId, useMemo, useRef, useState } from "react";
import type { KeyboardEvent, MouseEvent, ReactNode } from "react";

import type { Mark } from "../api/generated";
import type { Paged } from "../api/queries";
import { SaveTableButton, saveTableItem, useSaved } from "../exports/saveTable";
import { classes } from "../lib/text";
import { useLingering } from "../lib/useLingering";
import { useWidth } from "../lib/useWidth";
import { Cells } from "./Cells";
import { fitColumns, gridTemplate, type Column } from "./columns";
import { ContextMenu, type MenuItem } from "./Menu";
import { ErrorState, LoadingState } from "./States";
import { TableHeader, type Sorting } from "./TableHeader";

/** As `--row` in tokens.css. */
export const ROW_HEIGHT = 28;
/** The rows' padding, left and right together. */
const GUTTERS = 16;

export const InRow = createContext(false);

export interface TableProps<Row> {
  label: string;
  list: Paged<Row>;
  columns: Column<Row>[];
  rowKey: (row: Row) => string;
  /** Shown when there are no rows. */
  empty: ReactNode;
  /** The key of the selected row. Left out, the table keeps its own. */
  selected?: string | null;
  onSelect?: (row: Row, by: "pointer" | "keyboard") => void;
  /** Enter or a double click. */
  onActivate?: (row: Row) => void;
  /** Gets keys first, with the selected row. It returns true for those that it has dealt with. */
  onKey?: (key: string, row: Row) => boolean;
  menu?: (row: Row) => MenuItem[];
  /** Tints the rows that pending edits change. */
  mark?: (row: Row) => Mark | null;
  sorting?: Sorting;
  /** When this changes the table returns to the top: pass the filters. */
  resetOn?: string;
  /** Where the selected row is in the whole list. It is brought into view once. */
  position?: number | null;
  /** Makes it a tree, with no header. */
  nesting?: (row: Row) => { level: number; expanded: boolean | undefined };
}

export function VirtualTable<Row>(props: TableProps<Row>): ReactNode {
  const { label, list, rowKey, onSelect, onActivate, menu, sorting, resetOn, position, nesting } = props;
  const id = useId();
  const lingering = useLingering(list.outdated);
  const saved = useSaved(list.table);
  const scroller = useRef<HTMLDivElement>(null);
  const room = useWidth(scroller, label) - GUTTERS;
  const [ownSelection, setOwnSelection] = useState<string | null>(null);
  // A row that the keyboard moved to before it was loaded.
  const awaited = useRef<number | null>(null);
  // Where the selection was last seen, for when it has scrolled out of the loaded range.
  const lastSeen = useRef(-1);

  const header = nesting ? 0 : ROW_HEIGHT;
  const virtualizer = useVirtualizer({
    count: list.total,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 4,
    scrollMargin: header,
    scrollPaddingStart: header,
  });
  const items = virtualizer.getVirtualItems();
  const rowAt = (index: number): Row | undefined => list.rows[index - list.offset];

  const selected = props.selected === undefined ? ownSelection : props.selected;
  const found = list.rows.findIndex((row) => rowKey(row) === selected);
  const selectedIndex = found < 0 ? null : found + list.offset;
  const selectedRow = list.rows[found];

  const select = (row: Row, by: "pointer" | "keyboard"): void => {
    setOwnSelection(rowKey(row));
    onSelect?.(row, by);
  };

  const { lookAt } = list;
  const firstInView = items[0]?.index ?? 0;
  useEffect(() => {
    lookAt(firstInView);
  }, [lookAt, firstInView]);

  useEffect(() => {
    lastSeen.current = -1;
    scroller.current?.scrollTo({ top: 0 });
  }, [resetOn]);

  useEffect(() => {
    if (selectedIndex !== null || selected === null) lastSeen.current = selectedIndex ?? -1;
  }, [selected, selectedIndex]);

  // A refresh or a scroll must not pull the view back to a row that has been shown already.
  const revealed = useRef<string | null>(null);
  const scrollToRevealed = useEffectEvent(() => {
    if (selected !== revealed.current) revealed.current = null;
    if (selected === revealed.current || position == null || position >= list.total) return;
    revealed.current = selected;
    const { startIndex = 0, endIndex = 0 } = virtualizer.range ?? {};
    const near = position >= startIndex - 1 && position <= endIndex + 1;
    virtualizer.scrollToIndex(position, { align: near ? "auto" : "center" });
  });
  useEffect(() => {
    scrollToRevealed();
  }, [selected, position, list.total]);

  const selectAwaited = useEffectEvent(() => {
    const row = awaited.current === null ? undefined : rowAt(awaited.current);
    if (row === undefined) return;
    awaited.current = null;
    select(row, "keyboard");
  });
  useEffect(() => {
    selectAwaited();
  }, [list.rows]);

  const moveTo = (wanted: number): void => {
    const index = Math.max(0, Math.min(list.total - 1, wanted));
    const row = rowAt(index);
    awaited.current = row === undefined ? index : null;
    virtualizer.scrollToIndex(index);
    if (row !== undefined) select(row, "keyboard");
  };

  const onKeyDown = (event: KeyboardEvent<HTMLDivElement>): void => {
    if (event.target !== event.currentTarget || event.altKey || event.ctrlKey || event.metaKey) return;
    const from = awaited.current ?? selectedIndex ?? lastSeen.current;
    const page = Math.max(1, Math.floor(event.currentTarget.clientHeight / ROW_HEIGHT) - 2);
    const targets: Record<string, number> = {
      ArrowDown: from + 1,
      ArrowUp: from - 1,
      PageDown: from + page,
      PageUp: from - page,
      Home: 0,
      End: list.total - 1,
    };
    const target = targets[event.key];
    if (selectedRow !== undefined && props.onKey?.(event.key, selectedRow)) event.preventDefault();
    else if (target !== undefined && list.total > 0) {
      event.preventDefault();
      moveTo(target);
    } else if (event.key === "Enter" && selectedRow !== undefined) onActivate?.(selectedRow);
    else if (event.key === "ContextMenu" || (event.key === "F10" && event.shiftKey)) {
      event.preventDefault();
      openMenuAt(document.getElementById(`${id}-${selectedIndex ?? ""}`));
    }
  };

  const rowUnder = (event: MouseEvent): Row | undefined => {
    const element = event.target instanceof Element ? event.target.closest<HTMLElement>("[data-index]") : null;
    return element ? rowAt(Number(element.dataset.index)) : undefined;
  };
  const [menuRow, setMenuRow] = useState<Row>();
  const withRow = (act: ((row: Row) => void) | undefined) => (event: MouseEvent) => {
    const row = rowUnder(event);
    if (row !== undefined) act?.(row);
  };

  const rowItems: MenuItem[] = menu && menuRow !== undefined ? [...menu(menuRow), "separator"] : [];

  const columns = useMemo(() => fitColumns(props.columns, room, sorting?.by), [props.columns, room, sorting?.by]);
  const template = gridTemplate(columns, room);
  const rows = items.map(({ index }) => {
    const row = rowAt(index);
    const style = { top: index * ROW_HEIGHT, gridTemplateColumns: template };
    if (row === undefined) return <div key={index} className="table-row unloaded" style={style} aria-hidden />;
    const nested = nesting?.(row);
    return (
      <div
        key={`row ${rowKey(row)}`}
        id={`${id}-${index}`}
        role="row"
        className="table-row"
        style={style}
        data-index={index}
        data-pending={props.mark?.(row) ?? undefined}
        aria-rowindex={index + (nesting ? 1 : 2)}
        aria-selected={index === selectedIndex}
        aria-level={nested?.level}
        aria-expanded={nested?.expanded}
      >
        <Cells row={row} columns={columns} />
      </div>
    );
  });
  const body = (
    <div
      role="rowgroup"
      className="table-body"
      style={{ height: list.total * ROW_HEIGHT }}
      onContextMenuCapture={withRow((row) => {
        setMenuRow(row);
        select(row, "pointer");
      })}
    >
      <InRow value>{rows}</InRow>
    </div>
  );

  return (
    <div
      ref={scroller}
      role="grid"
      {...(nesting && { role: "treegrid" })}
      className={classes("table", nesting && "tree", lingering && "lingering")}
      tabIndex={0}
      aria-label={label}
      aria-rowcount={list.total + (nesting ? 0 : 1)}
      aria-busy={list.outdated || (list.response === undefined && !list.error)}
      aria-activedescendant={selectedIndex === null ? undefined : `${id}-${selectedIndex}`}
      onKeyDown={onKeyDown}
      onClick={withRow((row) => select(row, "pointer"))}
      onDoubleClick={(event) => {
        if (!(event.target instanceof HTMLInputElement)) withRow(onActivate)(event);
      }}
    >
      {!nesting && (
        <TableHeader columns={columns} template={template} sorting={sorting}>
          {list.total > 0 && saved && (
            <SaveTableButton title={label} table={saved} className="table-save" tabIndex={-1} />
          )}
        </TableHeader>
      )}
      {list.error ? (
        <ErrorState error={list.error} retry={list.retry} />
      ) : list.response === undefined ? (
        <LoadingState />
      ) : list.total === 0 ? (
        props.empty
      ) : (
        <ContextMenu items={[...rowItems, ...(saved ? [saveTableItem(label, saved)] : [])]}>{body}</ContextMenu>
      )}
    </div>
  );
}

function openMenuAt(row: HTMLElement | null): void {
  if (!row) return;
  const { left, bottom } = row.getBoundingClientRect();
  const at = { clientX: left + 48, clientY: bottom };
  row.dispatchEvent(new window.MouseEvent("contextmenu", { bubbles: true, cancelable: true, ...at }));
}
