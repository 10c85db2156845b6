import "./timed.css";

import { Plus, SearchX, Timer } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { TimedRow } from "../api/generated";
import { usePaged } from "../api/queries";
import { When } from "../audit/AuditTable";
import { cellText } from "../components/cellText";
import type { Column } from "../components/columns";
import { SearchField } from "../components/Fields";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { RoleLink } from "../navigation/links";
import { useMoves } from "../navigation/navigation";
import { PendingMark } from "../pending/marks";
import { useSession } from "../session/session";
import { ExpiryJobs } from "./ExpiryJobs";
import { TimedButtons, timedKey, useTimedMenu } from "./TimedLines";
import { TimeLeft } from "./TimeLeft";
import { useUnreadExpiries } from "./unread";

const COLUMNS: Column<TimedRow>[] = [
  {
    id: "member",
    title: "Who",
    width: 120,
    grow: 2,
    cell: (row) => (
      <>
        <RoleLink name={row.member} />
        <PendingMark mark={row.pending} brief />
      </>
    ),
  },
  { id: "role", title: "Has", width: 110, grow: 2, cell: (row) => <RoleLink name={row.role} /> },
  { id: "left", title: "Time left", width: 190, cell: (row) => <TimeLeft until={row.until} /> },
  { id: "until", title: "Ends", width: 130, drop: 2, cell: (row) => <When time={row.until} /> },
  { id: "reason", title: "Reason", width: 110, grow: 3, cell: (row) => cellText(row.reason) },
  { id: "by", title: "Granted by", width: 90, grow: 1, cell: (row) => cellText(row.setBy) },
  {
    id: "kept",
    title: "Date kept",
    width: 110,
    drop: 1,
    cell: (row) => cellText(row.shared ? "Team schema" : "This computer"),
  },
  { id: "actions", title: "", width: 146, drop: 3, cell: (row) => <TimedButtons timed={row} tabIndex={-1} /> },
];

export function TimedScreen(): ReactNode {
  const { snapshot } = useSession().info;
  const { showRole } = useMoves();
  const edit = useEditor();
  const menu = useTimedMenu();
  const allRead = useUnreadExpiries()?.length === 0;
  const [search, setSearch] = useState("");
  const list = usePaged("list_timed", { search });
  return (
    <div className="pane">
      <header className="pane-header">
        <h1>Timed access</h1>
        <span className="spacer" />
        <EditButton icon={Plus} onClick={() => edit({ type: "timed" })}>
          Give timed access
        </EditButton>
      </header>
      {!snapshot && (
        <div className="stack timed-jobs">
          <ExpiryJobs />
        </div>
      )}
      <div className="toolbar">
        <SearchField label="Filter timed access" value={search} onChange={setSearch} />
      </div>
      <VirtualTable
        label="Timed access"
        list={list}
        columns={COLUMNS.filter(({ id }) => id !== "kept" || !snapshot)}
        rowKey={timedKey}
        mark={(row) => row.pending}
        menu={menu}
        onActivate={(row) => showRole(row.member)}
        resetOn={search}
        empty={
          search === "" ? (
            <EmptyState icon={Timer} title={allRead ? "Nobody has timed access" : "No expiry date has been read"}>
              Give a role for a night on call or the length of a contract, and Grantree takes it back.
            </EmptyState>
          ) : (
            <EmptyState icon={SearchX} title={`Nothing matches “${search}”`} />
          )
        }
      />
    </div>
  );
}
