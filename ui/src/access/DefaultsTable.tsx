import { CalendarClock } from "lucide-react";
import type { ReactNode } from "react";

import type { DefaultRow, ObjectName } from "../api/generated";
import { usePaged } from "../api/queries";
import { Chip } from "../components/Chip";
import type { Column } from "../components/columns";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { ObjectLink, RoleLink } from "../navigation/links";
import { useMenus } from "../navigation/menus";

const COLUMNS: Column<DefaultRow>[] = [
  { id: "objects", title: "Future", width: 90, cell: (row) => row.objects },
  { id: "creator", title: "Made by", width: 110, grow: 1, cell: (row) => <RoleLink name={row.creator} /> },
  {
    id: "within",
    title: "In",
    width: 130,
    grow: 1.3,
    cell: ({ within }) => (
      <>
        <ObjectLink object={within} />
        <span className="faint truncate">{within.kind === "database" ? "any schema" : within.database}</span>
      </>
    ),
  },
  { id: "grantee", title: "Granted to", width: 110, grow: 1, cell: (row) => <RoleLink name={row.grantee} /> },
  {
    id: "privileges",
    title: "Privileges",
    width: 230,
    grow: 2,
    cell: ({ privileges, withheld }) => (
      <div className="chips" title={privileges.join(", ")}>
        {withheld && <span className="muted">no longer</span>}
        {privileges.map((privilege) => (
          <Chip key={privilege} line={withheld ? "dotted" : "solid"}>
            {privilege}
          </Chip>
        ))}
      </div>
    ),
  },
];

export function DefaultsTable({ role, within }: { role?: string; within?: ObjectName }): ReactNode {
  const list = usePaged("list_defaults", { role: role ?? null, within: within ?? null });
  const menus = useMenus();
  return (
    <VirtualTable
      label="Default privileges"
      list={list}
      columns={COLUMNS}
      rowKey={(row) => JSON.stringify(row)}
      menu={(row) => [...menus.goToRoles([row.creator, row.grantee]), menus.goToObject(row.within)]}
      empty={
        <EmptyState icon={CalendarClock} title="No default privileges">
          {role === undefined
            ? "No rule changes what objects made here in future will allow."
            : "No rule gives this role anything on future objects, or changes what the objects it makes will allow."}
        </EmptyState>
      }
    />
  );
}
