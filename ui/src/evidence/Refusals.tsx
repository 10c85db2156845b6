import { ScrollText } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { RefusalRow } from "../api/generated";
import { usePaged } from "../api/queries";
import { When } from "../audit/AuditTable";
import { cellText } from "../components/cellText";
import type { Column } from "../components/columns";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { formatCount, visible } from "../lib/text";
import { RoleLink } from "../navigation/links";
import { EvidenceBar } from "./EvidenceBar";

const COLUMNS: Column<RefusalRow>[] = [
  { id: "role", title: "Role", width: 130, grow: 1, cell: (row) => <RoleLink name={row.role} /> },
  { id: "message", title: "The server said", width: 220, grow: 3, cell: (row) => cellText(row.message, "truncate") },
  { id: "cause", title: "Cause", width: 220, grow: 4, drop: 1, cell: (row) => cellText(row.cause) },
  { id: "count", title: "Times", width: 70, numeric: true, cell: (row) => formatCount(row.count) },
  { id: "last", title: "Last", width: 150, cell: (row) => <When time={row.last} /> },
];

function keyOf({ role, database, message, statement }: RefusalRow): string {
  return JSON.stringify([role, database, message, statement]);
}

export function Refusals({ search }: { search: string }): ReactNode {
  const edit = useEditor();
  const list = usePaged("list_refusals", { search });
  const [key, setKey] = useState<string>();
  const row = list.rows.find((one) => keyOf(one) === key);
  return (
    <>
      <EvidenceBar />
      <VirtualTable
        label="Refusals"
        list={list}
        columns={COLUMNS}
        rowKey={keyOf}
        onSelect={(one) => setKey(keyOf(one))}
        resetOn={search}
        empty={
          <EmptyState icon={ScrollText} title="No refusal has been read">
            They are in the server’s logs. Add those, or drop them on the window.
          </EmptyState>
        }
      />
      {row && (
        <div className="query-pane">
          <div className="detail-lines selectable">
            {row.statement !== null && <code>{visible(row.statement)}</code>}
            <p>{visible(row.cause)}.</p>
            {row.cure !== "" && <strong>{visible(row.cure)}</strong>}
          </div>
          {row.edits.length > 0 && (
            <EditButton
              variant="primary"
              onClick={() =>
                edit({ type: "confirm", title: "Cure this refusal?", description: row.message, edits: row.edits })
              }
            >
              Cure it…
            </EditButton>
          )}
        </div>
      )}
    </>
  );
}
