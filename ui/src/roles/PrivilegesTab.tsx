import { KeyRound, SearchX } from "lucide-react";
import { useState, type ReactNode } from "react";

import { mostTelling } from "../access/PrivilegeChips";
import { usePrivilegeColumns } from "../access/privilegeColumns";
import { sourceRoles } from "../access/Sources";
import { WhyPanel } from "../access/WhyPanel";
import type { ListPrivileges, PrivilegeRow } from "../api/generated";
import { usePaged } from "../api/queries";
import { Button } from "../components/Button";
import { Checkbox, SearchField, Select } from "../components/Fields";
import { Split } from "../components/Split";
import { Banner, EmptyState } from "../components/States";
import { Segmented } from "../components/Tabs";
import { VirtualTable } from "../components/VirtualTable";
import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { objectKey, sameObject } from "../lib/objects";
import { formatCount } from "../lib/text";
import { useMenus } from "../navigation/menus";
import { useNavigation } from "../navigation/navigation";
import { DatabaseSelect } from "../objects/DatabaseSelect";
import { unreadDatabases, useKindLabel, useSession } from "../session/session";

type Filters = Omit<ListPrivileges, "role" | "range">;
export const NO_FILTERS: Filters = { search: "", kind: null, database: null, includePublic: false };

interface Asked {
  row: PrivilegeRow;
  privilege: string | undefined;
}

export function PrivilegesTab({ role }: { role: string }): ReactNode {
  const { info } = useSession();
  const { replace, showObject } = useNavigation();
  const kindLabel = useKindLabel();
  const menus = useMenus();
  const edit = useEditor();
  const [filters, setFilters] = useState(NO_FILTERS);
  const [asked, setAsked] = useState<Asked | null>(null);
  const list = usePaged("list_privileges", { role, ...filters });
  const columns = usePrivilegeColumns(list, (row, privilege) => setAsked({ row, privilege }));

  const filter = (change: Partial<Filters>): void => setFilters({ ...filters, ...change });
  const kinds = [...new Set([...(list.response?.kinds ?? []), ...(filters.kind ? [filters.kind] : [])])];
  const publicRows = list.response?.publicRows ?? 0;
  const unread = unreadDatabases(info).map((database) => database.name);
  const showPublic = publicRows > 0 && !filters.includePublic && (
    <Button onClick={() => filter({ includePublic: true })}>Show what PUBLIC gives it</Button>
  );

  const index = asked ? list.rows.findIndex((row) => sameObject(row.object, asked.row.object)) : -1;
  const current = list.rows[index] ?? asked?.row;
  const choices = [...new Set(current?.access.privileges.map((held) => held.privilege))];
  const choose = (privilege: string | undefined): void => {
    if (current && privilege !== undefined) setAsked({ row: current, privilege });
  };
  const onKey = (key: string): boolean => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (step !== undefined) choose(choices[choices.indexOf(asked?.privilege ?? "") + step]);
    if (key === "Escape") setAsked(null);
    return step !== undefined || key === "Escape";
  };

  const table = (
    <div className="pane">
      <div className="toolbar">
        <SearchField label="Filter privileges" value={filters.search} onChange={(search) => filter({ search })} />
        <DatabaseSelect value={filters.database} onChange={(database) => filter({ database })} />
        <Select
          aria-label="Type"
          value={filters.kind ?? ""}
          onChange={(event) => filter({ kind: kinds.find((kind) => kind === event.target.value) ?? null })}
        >
          <option value="">All types</option>
          {kinds.map((kind) => (
            <option key={kind} value={kind}>
              {kindLabel(kind)}
            </option>
          ))}
        </Select>
        <Checkbox
          label={`From PUBLIC (${formatCount(publicRows)})`}
          title="Also show what it has only because every role does"
          checked={filters.includePublic}
          onChange={(event) => filter({ includePublic: event.target.checked })}
        />
      </div>
      {unread.length > 0 && (
        <Banner flush tone="warning">
          It may hold more inside {unread.join(", ")}, which could not be read.
        </Banner>
      )}
      <VirtualTable
        label="Privileges"
        list={list}
        columns={columns}
        rowKey={(row) => objectKey(row.object)}
        selected={asked && objectKey(asked.row.object)}
        position={index < 0 ? null : list.offset + index}
        onSelect={(row) =>
          setAsked((now) =>
            now && sameObject(now.row.object, row.object) ? now : { row, privilege: mostTelling(row.access) },
          )
        }
        onActivate={(row) => showObject(row.object)}
        onKey={onKey}
        menu={({ object, access }) => [
          menus.goToObject(object),
          ...menus.goToRoles(sourceRoles(access.sources)),
          ...menus.forGrant(role, object, access.privileges),
          "separator",
          menus.copyName(object.name),
        ]}
        resetOn={JSON.stringify(filters)}
        empty={
          filters.search !== "" || filters.kind !== null || filters.database !== null ? (
            <EmptyState
              icon={SearchX}
              title="No privileges match"
              actions={
                <>
                  <Button onClick={() => setFilters(NO_FILTERS)}>Clear the filters</Button>
                  {showPublic}
                </>
              }
            />
          ) : (
            <EmptyState
              icon={KeyRound}
              title={`${role} has no privileges${unread.length > 0 ? " in the databases that were read" : " yet"}`}
              actions={
                <>
                  <EditButton variant="primary" onClick={() => edit({ type: "assign", role, direction: "up" })}>
                    Add it to a role…
                  </EditButton>
                  <EditButton onClick={() => edit({ type: "preset", role })}>Give access to schemas…</EditButton>
                  <Button onClick={() => replace({ roleTab: "matrix" })}>Open the matrix</Button>
                  {showPublic}
                </>
              }
            >
              It can inherit them from another role, get whole schemas in one step, or be granted them one by one.
            </EmptyState>
          )
        }
      />
    </div>
  );

  const why =
    asked?.privilege === undefined ? null : (
      <WhyPanel
        access={current?.access}
        question={{ role, privilege: asked.privilege, object: asked.row.object }}
        onClose={() => setAsked(null)}
      >
        {choices.length > 1 && (
          <Segmented
            label="Privilege to explain"
            options={choices.map((id) => ({ id, title: id }))}
            value={asked.privilege}
            onChange={choose}
          />
        )}
      </WhyPanel>
    );
  return <Split id="why" orientation="vertical" first={table} second={why} secondShare={34} least={[140, 110]} />;
}
