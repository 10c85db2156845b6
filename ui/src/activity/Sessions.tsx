import { Activity, SearchX, Unplug } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { ListActivity, SessionRow } from "../api/generated";
import { usePaged } from "../api/queries";
import { When } from "../audit/AuditTable";
import { Button } from "../components/Button";
import { cellText } from "../components/cellText";
import { Badge } from "../components/Chip";
import type { Column } from "../components/columns";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { useEditor } from "../editing/editor";
import { RoleLink } from "../navigation/links";
import { useSession } from "../session/session";
import { useNow } from "../snapshots/time";
import { spanText } from "../timed/span";
import { LIVE } from "./presence";

export type Watching = Omit<ListActivity, "range">;

export function QueryText({ query }: { query: string | null }): ReactNode {
  return query === null ? (
    <span className="faint truncate">Only a viewer sees this</span>
  ) : (
    cellText(query, "mono truncate")
  );
}

function State({ row: { state, since } }: { row: SessionRow }): ReactNode {
  const passed = useNow(LIVE) - Date.parse(since ?? "");
  if (state === null) return null;
  return (
    <>
      <Badge tone={state === "active" ? "good" : state.includes("transaction") ? "warning" : "neutral"}>{state}</Badge>
      {passed >= 60_000 && cellText(spanText(passed))}
    </>
  );
}

const COLUMNS: Column<SessionRow>[] = [
  {
    id: "user",
    title: "User",
    width: 130,
    grow: 1.2,
    cell: (row) => (
      <>
        <RoleLink name={row.user} />
        {row.isThis && <Badge>this window</Badge>}
      </>
    ),
  },
  { id: "pid", title: "Session", width: 68, numeric: true, cell: (row) => <span className="muted">{row.pid}</span> },
  {
    id: "database",
    title: "Database",
    width: 90,
    grow: 0.6,
    drop: 4,
    cell: (row) => cellText(row.database, "truncate"),
  },
  { id: "application", title: "Application", width: 100, grow: 0.6, drop: 3, cell: (row) => cellText(row.application) },
  { id: "client", title: "From", width: 90, grow: 0.5, drop: 2, cell: (row) => cellText(row.client) },
  { id: "started", title: "Connected", width: 130, drop: 1, cell: (row) => row.started && <When time={row.started} /> },
  { id: "state", title: "State", width: 170, cell: (row) => <State row={row} /> },
  { id: "query", title: "Current or last query", width: 180, grow: 3, cell: (row) => <QueryText query={row.query} /> },
];

const BRIEF = ["user", "pid", "client", "started"];

export function Sessions({ watching }: { watching: Watching }): ReactNode {
  const { info, stale } = useSession();
  const edit = useEditor();
  const list = usePaged("list_sessions", watching, { every: stale ? undefined : LIVE });
  const [pid, setPid] = useState<number>();
  const selected = list.rows.find((row) => row.pid === pid);
  const { endSessions } = info.capabilities;
  const whyNot = (row: SessionRow): string | null => {
    if (row.isThis) return "this is the window’s own session";
    return row.user === info.signedInAs && !info.readOnly ? null : info.cannotWrite;
  };
  const end = (session: SessionRow): void => edit({ type: "endSession", session });
  return (
    <>
      <VirtualTable
        label="Sessions"
        list={list}
        columns={COLUMNS.filter(({ id }) => endSessions || BRIEF.includes(id))}
        rowKey={(row) => String(row.pid)}
        onSelect={(row) => setPid(row.pid)}
        onKey={(key, row) => {
          if (key === "Delete" && endSessions && whyNot(row) === null) end(row);
          return key === "Delete";
        }}
        menu={
          endSessions
            ? (row) => [
                { label: "End the session…", icon: Unplug, danger: true, offBecause: whyNot(row), run: () => end(row) },
              ]
            : undefined
        }
        resetOn={JSON.stringify(watching)}
        empty={
          watching.search === "" ? (
            <EmptyState icon={Activity} title="No sessions" />
          ) : (
            <EmptyState icon={SearchX} title={`Nothing matches “${watching.search}”`} />
          )
        }
      />
      {selected && endSessions && (
        <div className="query-pane">
          <pre>{selected.query ?? "Only a viewer sees the queries of others."}</pre>
          <Button icon={Unplug} offBecause={whyNot(selected)} onClick={() => end(selected)}>
            End the session…
          </Button>
        </div>
      )}
    </>
  );
}
