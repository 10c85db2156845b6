import { SearchX, Users } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { Direction, Relative } from "../api/generated";
import { usePaged } from "../api/queries";
import { Badge, Chip, LabelIcon } from "../components/Chip";
import type { Column } from "../components/columns";
import { SearchField } from "../components/Fields";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { RoleLink } from "../navigation/links";
import { useMenus } from "../navigation/menus";
import { useNavigation } from "../navigation/navigation";

function grantorsOf({ grants }: Relative): string[] {
  return grants.flatMap(({ grantor }) => grantor ?? []);
}

function Options({ relative: { source, inherits, canSet, grants, onlyIn } }: { relative: Relative }): ReactNode {
  const options = [
    inherits && { name: "INHERIT", means: "The member has the role's privileges without asking" },
    canSet && { name: "SET", means: "The member can SET ROLE to the role" },
    grants.some((grant) => grant.admin) && { name: "ADMIN", means: "The member can grant the role to others" },
  ].filter((option) => option !== false);
  return (
    <div className="chips">
      {options.map(({ name, means }) => (
        <Chip key={name} line={source === null || name === "ADMIN" ? "solid" : "dashed"} title={means}>
          {name}
        </Chip>
      ))}
      {!inherits && <span className="muted remark truncate">does not inherit</span>}
      {onlyIn !== null && <Badge>only in {onlyIn}</Badge>}
    </div>
  );
}

const COLUMNS: Column<Relative>[] = [
  {
    id: "name",
    title: "Name",
    width: 150,
    grow: 3,
    cell: (row) => (
      <>
        <LabelIcon label={row.label} />
        <RoleLink name={row.name} />
      </>
    ),
  },
  {
    id: "description",
    title: "Description",
    width: 150,
    grow: 4,
    drop: 1,
    cell: (row) => (
      <span className="muted truncate" title={row.description}>
        {row.description}
      </span>
    ),
  },
  {
    id: "source",
    title: "Source",
    width: 130,
    grow: 3,
    cell: ({ source }) =>
      source === null ? (
        "Direct"
      ) : (
        <span className="source">
          ↑ <RoleLink name={source} />
        </span>
      ),
  },
  { id: "options", title: "Membership", width: 176, grow: 3, cell: (row) => <Options relative={row} /> },
  {
    id: "grantor",
    title: "Granted by",
    width: 100,
    grow: 2,
    drop: 2,
    cell: (row) => grantorsOf(row).map((grantor) => <RoleLink key={grantor} name={grantor} className="muted" />),
  },
];

const WORDS: Record<Direction, { label: string; none: string; why: string }> = {
  down: { label: "Members", none: "No members", why: "No other role inherits this one's privileges." },
  up: { label: "Memberships", none: "Not a member of any role", why: "It inherits nothing but what PUBLIC has." },
};

export function RelativesTab({ role, direction }: { role: string; direction: Direction }): ReactNode {
  const { showRole } = useNavigation();
  const menus = useMenus();
  const [search, setSearch] = useState("");
  const list = usePaged("list_relatives", { role, direction, search });
  const words = WORDS[direction];
  return (
    <div className="pane">
      <div className="toolbar">
        <SearchField label={`Filter ${words.label.toLowerCase()}`} value={search} onChange={setSearch} />
      </div>
      <VirtualTable
        label={words.label}
        list={list}
        columns={COLUMNS}
        rowKey={(row) => JSON.stringify([row.name, row.onlyIn])}
        onActivate={(row) => showRole(row.name)}
        menu={(row) => [
          ...menus.goToRoles([row.name, row.source, ...grantorsOf(row)]),
          "separator",
          menus.copyName(row.name),
        ]}
        resetOn={search}
        empty={
          search === "" ? (
            <EmptyState icon={Users} title={words.none}>
              {words.why}
            </EmptyState>
          ) : (
            <EmptyState icon={SearchX} title={`Nothing matches “${search}”`} />
          )
        }
      />
    </div>
  );
}
