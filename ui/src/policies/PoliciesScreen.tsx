import "./policies.css";

import { Plus, Rows3, TriangleAlert, X } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { ObjectName, PolicyFilter, SecuredTable } from "../api/generated";
import { useCommand, usePaged } from "../api/queries";
import { IconButton } from "../components/Button";
import { Badge, Chip } from "../components/Chip";
import type { Column } from "../components/columns";
import { SearchField, Select } from "../components/Fields";
import { Split } from "../components/Split";
import { Banner, EmptyState, ErrorState, LoadingState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { ScreenTitles } from "../frame/ScreenTitles";
import { objectKey } from "../lib/objects";
import { formatCount, visible } from "../lib/text";
import { ObjectLink, RoleLink } from "../navigation/links";
import { useMenus } from "../navigation/menus";
import { useMoves, useNavigation } from "../navigation/navigation";
import { KindIcon } from "../objects/KindIcon";
import { MARKS, PendingMark } from "../pending/marks";
import { unreadDatabases, useSession } from "../session/session";
import { TableSecurity } from "./TableSecurity";

function isChanging({ security }: SecuredTable): boolean {
  return security.pending || security.policies.some((policy) => policy.pending !== null);
}

function State({ row: { security, remark } }: { row: SecuredTable }): ReactNode {
  const word = !security.enabled ? "off" : security.forced ? "forced" : "on";
  if (remark === null && !security.enabled) return <span className="faint">{word}</span>;
  return (
    <Badge tone={remark === null ? "good" : "warning"} title={remark ?? undefined}>
      {remark !== null && <TriangleAlert aria-hidden />}
      {word}
    </Badge>
  );
}

function Policies({ row: { security, remark } }: { row: SecuredTable }): ReactNode {
  return (
    <div className="chips" title={security.policies.map(({ name }) => name).join("\n")}>
      {security.policies.map(({ name, command, roles, pending }) => (
        <Chip
          key={`${name} ${pending ?? ""}`}
          line={security.enabled ? "solid" : "dotted"}
          data-pending={pending ?? undefined}
        >
          {pending && `${MARKS[pending].sign} `}
          {name}
          <span className="chip-note muted">
            {command} · {roles.map((role) => role ?? "PUBLIC").join(", ")}
          </span>
        </Chip>
      ))}
      {remark !== null && <span className="muted remark truncate">{remark}</span>}
    </div>
  );
}

const COLUMNS: Column<SecuredTable>[] = [
  {
    id: "table",
    title: "Table",
    width: 160,
    grow: 2,
    cell: (row) => (
      <>
        <KindIcon kind={row.table.kind} />
        <span className="name" title={row.table.name}>
          {visible(row.table.name)}
        </span>
        {isChanging(row) && <PendingMark mark="changed" brief />}
      </>
    ),
  },
  {
    id: "database",
    title: "Database",
    width: 90,
    grow: 1,
    drop: 2,
    cell: ({ table }) => <span className="muted name">{visible(table.database)}</span>,
  },
  { id: "state", title: "Row-level security", width: 130, cell: (row) => <State row={row} /> },
  { id: "policies", title: "Policies", width: 300, grow: 6, drop: 1, cell: (row) => <Policies row={row} /> },
];

function Tables(): ReactNode {
  const { place, go, replace } = useNavigation();
  const menus = useMenus();
  const unread = unreadDatabases(useSession().info).map((database) => database.name);
  const [search, setSearch] = useState("");
  const [show, setShow] = useState<PolicyFilter>("all");
  const list = usePaged("list_secured_tables", { search, show });
  const { withPolicies = 0, withoutPolicies = 0 } = list.response ?? {};
  return (
    <div className="pane">
      <header className="pane-header">
        <ScreenTitles of="policies" />
      </header>
      <div className="toolbar">
        <SearchField label="Filter tables and policies" value={search} onChange={setSearch} />
        <Select
          aria-label="Tables to list"
          value={show}
          onChange={(event) => setShow(event.target.value as PolicyFilter)}
        >
          <option value="all">All tables ({formatCount(withPolicies + withoutPolicies)})</option>
          <option value="withPolicies">With policies ({formatCount(withPolicies)})</option>
          <option value="withoutPolicies">Without any ({formatCount(withoutPolicies)})</option>
        </Select>
      </div>
      {unread.length > 0 && (
        <Banner flush tone="warning">
          There may be more inside {unread.join(", ")}, which could not be read.
        </Banner>
      )}
      <VirtualTable
        label="Tables"
        list={list}
        columns={COLUMNS}
        rowKey={(row) => objectKey(row.table)}
        selected={place.table && objectKey(place.table)}
        onSelect={(row, by) => (by === "pointer" ? go : replace)({ table: row.table })}
        onKey={(key) => {
          if (key === "Escape") go({ table: null });
          return key === "Escape";
        }}
        menu={({ table }) => [
          menus.editing("New policy…", Plus, { type: "policy", table }),
          menus.editing("New policy from a template…", Plus, { type: "template", table }),
          menus.goToObject(table),
          menus.copyName(table.name),
        ]}
        resetOn={JSON.stringify([search, show])}
        empty={
          <EmptyState icon={Rows3} title={search === "" ? "No such tables" : `Nothing matches “${search}”`}>
            A policy limits the rows of a table that a role can see or change.
          </EmptyState>
        }
      />
    </div>
  );
}

function Selected({ table }: { table: ObjectName }): ReactNode {
  const { go } = useMoves();
  const { data, error, refetch } = useCommand("object_detail", { object: table });
  if (error) return <ErrorState error={error} retry={() => void refetch()} />;
  if (!data?.rowSecurity) return <LoadingState />;
  const { object, owner, rowSecurity } = data;
  return (
    <section className="pane" aria-label={`Row-level security of ${object.name}`}>
      <header className="detail-header">
        <div className="row">
          <KindIcon kind={object.kind} />
          <h2 className="row">
            <ObjectLink object={object} />
          </h2>
          <span className="description muted truncate">
            in {object.database}, owned by <RoleLink name={owner} className="inline" />
          </span>
          <IconButton label="Close the table" icon={X} onClick={() => go({ table: null })} />
        </div>
      </header>
      <TableSecurity key={objectKey(object)} table={object} security={rowSecurity} />
    </section>
  );
}

export function PoliciesScreen(): ReactNode {
  const { table } = useNavigation().place;
  return (
    <Split
      id="policies"
      secondShare={60}
      least={[300, 440]}
      first={<Tables />}
      second={table && <Selected table={table} />}
    />
  );
}
