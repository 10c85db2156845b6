import { Scissors, SearchX } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { UsageRow } from "../api/generated";
import { usePaged } from "../api/queries";
import { cellText } from "../components/cellText";
import type { Column } from "../components/columns";
import { Checkbox, SearchField } from "../components/Fields";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { objectKey } from "../lib/objects";
import { ObjectLink } from "../navigation/links";
import { KindIcon } from "../objects/KindIcon";
import { EvidenceBar, LastUsed } from "./EvidenceBar";

const COLUMNS: Column<UsageRow>[] = [
  {
    id: "object",
    title: "Object",
    width: 170,
    grow: 4,
    cell: ({ object }) => (
      <>
        <KindIcon kind={object.kind} />
        <ObjectLink object={object} className="row-name" />
      </>
    ),
  },
  { id: "database", title: "Database", width: 90, grow: 1, drop: 1, cell: (row) => cellText(row.object.database) },
  { id: "privilege", title: "Privilege", width: 104, cell: (row) => row.privilege },
  { id: "via", title: "From", width: 120, grow: 2, drop: 2, cell: (row) => cellText(row.via) },
  { id: "used", title: "Last used", width: 160, cell: (row) => <LastUsed use={row.lastUse} /> },
];

export function UsageTab({ role }: { role: string }): ReactNode {
  const edit = useEditor();
  const [search, setSearch] = useState("");
  const [unused, setUnused] = useState(false);
  const list = usePaged("list_usage", { role, search, unused });
  return (
    <div className="pane">
      <div className="toolbar">
        <SearchField label="Filter use" value={search} onChange={setSearch} />
        <Checkbox label="Never seen" checked={unused} onChange={({ target }) => setUnused(target.checked)} />
        <span className="spacer" />
        <EditButton icon={Scissors} onClick={() => edit({ type: "trim", role })}>
          Trim to what is used…
        </EditButton>
      </div>
      <EvidenceBar more={list.response?.gaps} />
      <VirtualTable
        label="Use of privileges"
        list={list.error?.code === "refused" ? { ...list, error: null, rows: [], total: 0, response: null } : list}
        columns={COLUMNS}
        rowKey={(row) => `${objectKey(row.object)} ${row.privilege}`}
        resetOn={`${search} ${String(unused)}`}
        empty={
          <EmptyState
            icon={SearchX}
            title={list.error ? "Without evidence, nothing can be called unused" : "No privilege matches"}
          />
        }
      />
    </div>
  );
}
