import { History } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { ServerEvent } from "../api/generated";
import { usePaged } from "../api/queries";
import { cellText } from "../components/cellText";
import { Badge } from "../components/Chip";
import type { Column } from "../components/columns";
import { SearchField } from "../components/Fields";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { SLOWLY } from "./sources";
import { SelfGrant, When } from "./AuditTable";

function Summary({ event }: { event: ServerEvent }): ReactNode {
  return (
    <>
      {cellText(event.summary, "truncate")}
      {event.selfGrant && <SelfGrant />}
      {event.outcome !== "applied" && <Badge tone="danger">{event.outcome}</Badge>}
    </>
  );
}

const COLUMNS: Column<ServerEvent>[] = [
  { id: "time", title: "When", width: 136, cell: (row) => <When time={row.time} /> },
  { id: "summary", title: "Change", width: 220, grow: 3, cell: (row) => <Summary event={row} /> },
  { id: "reason", title: "Reason", width: 130, grow: 2, drop: 1, cell: (row) => cellText(row.reason) },
  { id: "user", title: "By", width: 140, grow: 1, cell: (row) => cellText(row.user ?? "the server") },
];

/** Everyone's changes, and not only those made from here. With `role`, those that concern it. */
export function ServerEvents({ role = null, children }: { role?: string | null; children?: ReactNode }): ReactNode {
  const [search, setSearch] = useState("");
  const [shown, setShown] = useState<ServerEvent>();
  const list = usePaged("list_server_events", { search, role }, { every: SLOWLY });
  return (
    <>
      <div className="toolbar">
        <SearchField label="Search the server’s record" value={search} onChange={setSearch} />
        {children}
      </div>
      <VirtualTable
        label="The server’s record"
        list={list}
        columns={COLUMNS}
        rowKey={(row) => row.id}
        onSelect={setShown}
        resetOn={search}
        empty={<EmptyState icon={History} title={search === "" ? "It is empty" : `Nothing matches “${search}”`} />}
      />
      {shown && <pre className="event-details">{shown.details}</pre>}
    </>
  );
}
