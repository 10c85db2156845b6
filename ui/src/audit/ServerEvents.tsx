import { History } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { ServerEvent } from "../api/generated";
import { usePaged } from "../api/queries";
import type { Column } from "../components/columns";
import { SearchField } from "../components/Fields";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { cellText, When } from "./AuditTable";

const COLUMNS: Column<ServerEvent>[] = [
  { id: "time", title: "When", width: 136, cell: (row) => <When time={row.time} /> },
  { id: "summary", title: "Change", width: 220, grow: 3, cell: (row) => cellText(row.summary, "truncate") },
  { id: "user", title: "By", width: 140, grow: 1, cell: (row) => cellText(row.user ?? "the server") },
];

/** The server's own record: everyone's changes, and not only those made from here. */
export function ServerEvents(): ReactNode {
  const [search, setSearch] = useState("");
  const [shown, setShown] = useState<ServerEvent>();
  const list = usePaged("list_server_events", { search });
  return (
    <>
      <div className="toolbar">
        <SearchField label="Search the server’s record" value={search} onChange={setSearch} />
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
