import { ScrollText } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { PastQueryRow } from "../api/generated";
import { usePaged } from "../api/queries";
import { When } from "../audit/AuditTable";
import { SLOWLY } from "../audit/sources";
import { cellText } from "../components/cellText";
import type { Column } from "../components/columns";
import { Banner, EmptyState, Message } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { formatCount } from "../lib/text";
import { RoleLink } from "../navigation/links";
import { QueryText, type Watching } from "./Sessions";

const COLUMNS: Column<PastQueryRow>[] = [
  { id: "user", title: "User", width: 130, grow: 1, cell: (row) => <RoleLink name={row.user} /> },
  { id: "time", title: "When", width: 130, cell: (row) => row.time && <When time={row.time} /> },
  { id: "database", title: "Database", width: 90, grow: 0.5, drop: 1, cell: (row) => cellText(row.database) },
  { id: "query", title: "Query", width: 200, grow: 5, cell: (row) => <QueryText query={row.query} /> },
  { id: "status", title: "Outcome", width: 80, cell: (row) => cellText(row.status) },
  { id: "calls", title: "Calls", width: 80, numeric: true, cell: (row) => formatCount(row.calls) },
  {
    id: "spent",
    title: "Time",
    width: 100,
    numeric: true,
    cell: ({ milliseconds }) => milliseconds !== null && `${formatCount(Math.round(milliseconds))} ms`,
  },
];

export function PastQueries({ watching }: { watching: Watching }): ReactNode {
  const list = usePaged("list_past_queries", watching, { every: SLOWLY });
  const [selected, setSelected] = useState<PastQueryRow>();
  const unavailable = list.response?.unavailable ?? null;
  const oneByOne = list.rows.some((row) => row.time !== null);
  const hidden = oneByOne ? ["calls"] : ["time", "status"];
  return (
    <>
      {oneByOne && (
        <Banner flush>
          The server keeps a sample of the last 24 hours, so a query that is not here may still have run.
        </Banner>
      )}
      {list.response?.capped && (
        <Banner flush>The server has more than these. Choose a user to see more of theirs.</Banner>
      )}
      <VirtualTable
        label="Past queries"
        list={list}
        columns={COLUMNS.filter(({ id }) => !hidden.includes(id))}
        rowKey={(row) => JSON.stringify(row)}
        onSelect={setSelected}
        resetOn={JSON.stringify(watching)}
        empty={
          <EmptyState icon={ScrollText} title={unavailable === null ? "No queries" : "Past queries are not available"}>
            {unavailable !== null && <Message text={`${unavailable}.`} />}
          </EmptyState>
        }
      />
      {selected?.query && (
        <div className="query-pane">
          <pre>{selected.query}</pre>
        </div>
      )}
    </>
  );
}
