import { SearchX } from "lucide-react";
import { useState, type ReactNode } from "react";

import { KeepButton } from "../access-file/KeepButton";
import { SentenceText } from "../access/Steps";
import type { How, ObjectDetail, WhoRow } from "../api/generated";
import { usePaged } from "../api/queries";
import { Badge, LabelIcon, type Tone } from "../components/Chip";
import type { Column } from "../components/columns";
import { SearchField, Select } from "../components/Fields";
import { Split } from "../components/Split";
import { Banner, EmptyState, Message } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { plural } from "../lib/text";
import { RoleLink } from "../navigation/links";
import { useMenus } from "../navigation/menus";
import { useMoves } from "../navigation/navigation";

const ON_ROWS = ["SELECT", "INSERT", "UPDATE", "DELETE", "TRUNCATE"];

const MEANS: Record<How, [string, Tone]> = {
  holds: ["holds it", "neutral"],
  "set-role": ["SET ROLE", "accent"],
  "grants-itself": ["can grant itself", "warning"],
  parent: ["parent table", "accent"],
  partition: ["partition", "accent"],
  view: ["view", "accent"],
  "materialized-view": ["materialized view", "accent"],
  function: ["function", "accent"],
  trigger: ["trigger", "accent"],
  "foreign-key": ["foreign key", "accent"],
  replication: ["replication", "warning"],
  escalation: ["escalation", "danger"],
};

const COLUMNS: Column<WhoRow>[] = [
  {
    id: "role",
    title: "Login",
    width: 140,
    grow: 2,
    cell: ({ role }) => (
      <>
        <LabelIcon label="user" />
        <RoleLink name={role} className="row-name" />
      </>
    ),
  },
  {
    id: "how",
    title: "How",
    width: 150,
    cell: ({ how, certain }) => (
      <Badge tone={MEANS[how][1]}>
        {MEANS[how][0]}
        {!certain && ", perhaps"}
      </Badge>
    ),
  },
  {
    id: "through",
    title: "Through",
    width: 150,
    grow: 4,
    cell: ({ through, someColumns }) => (
      <>
        {through !== "" && <span className="name">{through}</span>}
        {someColumns && <Badge>some columns</Badge>}
      </>
    ),
  },
  {
    id: "rows",
    title: "Rows",
    width: 60,
    cell: ({ rows }) => <span className={rows === "all" ? "muted" : undefined}>{rows}</span>,
  },
];

function keyOf({ role, how, through, detail }: WhoRow): string {
  return JSON.stringify([role, how, through, detail]);
}

export function WhoTab({ detail: { object, privileges } }: { detail: ObjectDetail }): ReactNode {
  const { showRole } = useMoves();
  const menus = useMenus();
  const [search, setSearch] = useState("");
  const [privilege, setPrivilege] = useState("SELECT");
  const [selected, setSelected] = useState<string | null>(null);
  const list = usePaged("list_who", { object, privilege, search });
  const index = list.rows.findIndex((row) => keyOf(row) === selected);
  const open = list.rows[index];
  const table = (
    <div className="pane">
      <div className="toolbar">
        <SearchField label="Filter who can get at this" value={search} onChange={setSearch} />
        <Select aria-label="What they can do" value={privilege} onChange={({ target }) => setPrivilege(target.value)}>
          {ON_ROWS.filter((name) => privileges.includes(name)).map((name) => (
            <option key={name}>{name}</option>
          ))}
        </Select>
        {list.response && (
          <span className="muted" role="status">
            {plural(list.response.logins, "login")}
          </span>
        )}
        <KeepButton object={object} privilege={privilege} />
      </div>
      {list.response?.notes.map((note) => (
        <Banner key={note} flush tone="warning">
          <Message text={note} />
        </Banner>
      ))}
      <VirtualTable
        label="Who can get at this"
        list={list}
        columns={COLUMNS}
        rowKey={keyOf}
        selected={selected}
        position={index < 0 ? null : list.offset + index}
        onSelect={(row) => setSelected(keyOf(row))}
        onActivate={(row) => showRole(row.role)}
        menu={(row) => [...menus.goToRoles([row.role]), "separator", menus.copyName(row.role)]}
        resetOn={JSON.stringify([privilege, search])}
        empty={
          <EmptyState icon={SearchX} title={search.trim() === "" ? "No login can, by any means" : "Nobody matches"} />
        }
      />
    </div>
  );
  const way = open && (
    <section className="scroll why-body" aria-label="The way">
      <h3>
        <RoleLink name={open.role} />
      </h3>
      <SentenceText sentence={open.detail} />
    </section>
  );
  return (
    <Split id="who" orientation="vertical" first={table} second={way ?? null} secondShare={18} least={[160, 70]} />
  );
}
