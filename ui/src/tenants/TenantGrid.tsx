import { Check, SearchX, Plus, Wrench } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { Level, TenantCell, TenantRow, TenantSet } from "../api/generated";
import { usePaged } from "../api/queries";
import { cellText } from "../components/cellText";
import { Badge } from "../components/Chip";
import type { Column } from "../components/columns";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { formatCount, plural, visible } from "../lib/text";
import { RoleLink } from "../navigation/links";
import { useMenus } from "../navigation/menus";
import { PendingMark } from "../pending/marks";

export const LEVELS: Record<Level, string> = { read: "Read", readWrite: "Read-write", full: "Full" };

function Cell({ cell }: { cell: TenantCell }): ReactNode {
  if (!cell.exists)
    return (
      <>
        {cellText(cell.role, "faint truncate")}
        <Badge>not made</Badge>
      </>
    );
  return (
    <>
      <RoleLink name={cell.role} />
      <PendingMark mark={cell.pending ? "changed" : null} brief />
      {cell.missing > 0 && <Badge tone="warning">{formatCount(cell.missing)} missing</Badge>}
      {cell.extra > 0 && <Badge tone="danger">{formatCount(cell.extra)} extra</Badge>}
      {cell.missing + cell.extra === 0 && (
        <Badge tone="good">
          <Check aria-hidden />
          in line
        </Badge>
      )}
      {cell.users > 0 && cellText(plural(cell.users, "user"))}
    </>
  );
}

export function TenantGrid({ set }: { set: TenantSet }): ReactNode {
  const menus = useMenus();
  const list = usePaged("list_tenants", { set });
  const [name, setName] = useState<string>();
  const drifted = list.rows.find((row) => row.name === name)?.cells.filter((cell) => cell.examples.length > 0) ?? [];
  const columns: Column<TenantRow>[] = [
    {
      id: "name",
      title: "Tenant",
      width: 120,
      grow: 1,
      cell: (row) => <span className="name">{visible(row.name)}</span>,
    },
    ...set.levels.map((level, index): Column<TenantRow> => ({
      id: level,
      title: LEVELS[level],
      width: 200,
      grow: 2.5,
      cell: ({ cells: { [index]: cell }, unread }) =>
        cell ? <Cell cell={cell} /> : unread !== null && cellText(`Not read: ${unread}`),
    })),
  ];
  return (
    <div className="pane">
      <VirtualTable
        label="Tenants"
        list={list}
        columns={columns}
        rowKey={(row) => row.name}
        onSelect={(row) => setName(row.name)}
        menu={(row) => [
          menus.editing("Add what is missing…", Plus, { type: "tenantRoles", set, only: row.name }),
          menus.editing("Repair…", Wrench, { type: "repairTenants", set, only: row.name }),
          ...menus.goToRoles(row.cells.filter(({ exists }) => exists).map(({ role }) => role)),
        ]}
        resetOn={JSON.stringify(set)}
        empty={
          <EmptyState
            icon={SearchX}
            title={`No ${set.database === null ? "database" : "schema"} matches “${set.pattern}”`}
          />
        }
      />
      {drifted.length > 0 && (
        <ul className="tenant-drift selectable" aria-label="How it has drifted">
          {drifted.flatMap(({ role, examples }) =>
            examples.map((example) => (
              <li key={`${role} ${example}`}>
                <strong>{role}</strong> {example}
              </li>
            )),
          )}
        </ul>
      )}
    </div>
  );
}
