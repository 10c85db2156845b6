import "./users.css";

import { Columns2, Combine, SearchX, User, UserMinus, UserPlus, UserX, X } from "lucide-react";
import { useEffect, useEffectEvent, useState, type ReactNode } from "react";

import { usePresence } from "../activity/presence";
import { call } from "../api/backend";
import type { Badge, UserRow } from "../api/generated";
import { usePaged } from "../api/queries";
import { Button, IconButton } from "../components/Button";
import { cellText } from "../components/cellText";
import type { Column } from "../components/columns";
import { Checkbox, SearchField, Select } from "../components/Fields";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { LastSeen, LastSeenPeriod } from "../evidence/Logins";
import { capitalise, formatCount, visible } from "../lib/text";
import { RoleLink } from "../navigation/links";
import { useMenus } from "../navigation/menus";
import { useNavigation } from "../navigation/navigation";
import { PendingMark } from "../pending/marks";
import { RoleChoice } from "../roles/RolePicker";
import { useSession } from "../session/session";
import { BADGES, UserBadges } from "./badges";

const MOST_NAMED = 3;

const COLUMNS: Column<UserRow>[] = [
  {
    id: "name",
    title: "Name",
    width: 130,
    grow: 2,
    cell: (row) => (
      <>
        <span className="name" title={row.name}>
          {visible(row.name)}
        </span>
        <PendingMark mark={row.pending} brief />
      </>
    ),
  },
  {
    id: "person",
    title: "Person",
    width: 170,
    grow: 3.5,
    drop: 2,
    cell: ({ person }) => (
      <>
        {person.displayName !== null && <span className="name user-person">{visible(person.displayName)}</span>}
        {cellText([person.email, person.note].filter(Boolean).join(" · "))}
      </>
    ),
  },
  {
    id: "in",
    title: "Directly in",
    width: 170,
    grow: 3,
    drop: 1,
    cell: ({ memberOf, memberOfCount }) => (
      <>
        {memberOf.slice(0, MOST_NAMED).map((role) => (
          <RoleLink key={role} name={role} className="user-parent" />
        ))}
        {memberOfCount > MOST_NAMED && <span className="muted">+{memberOfCount - MOST_NAMED}</span>}
      </>
    ),
  },
  { id: "seen", title: "Last seen", width: 150, drop: 1.5, cell: (row) => <LastSeen role={row.name} /> },
  { id: "badges", title: "Status", width: 172, grow: 2, drop: 3, cell: (row) => <UserBadges user={row} /> },
];

function Ticked({ users, onClear }: { users: string[]; onClear: () => void }): ReactNode {
  const edit = useEditor();
  const [role, other] = users;
  return (
    <div className="toolbar ticked-bar" role="group" aria-label="Ticked users">
      <span role="status">{formatCount(users.length)} ticked</span>
      <EditButton small icon={UserPlus} onClick={() => edit({ type: "assignMany", users })}>
        Assign…
      </EditButton>
      <EditButton small icon={UserMinus} onClick={() => edit({ type: "revokeMany", users })}>
        Revoke…
      </EditButton>
      <EditButton small icon={UserX} onClick={() => edit({ type: "disable", users })}>
        Disable…
      </EditButton>
      {users.length > 1 && (
        <IconButton
          small
          label="Turn their shared grants into a role…"
          icon={Combine}
          onClick={() => edit({ type: "grantsToRole", users })}
        />
      )}
      {users.length === 2 && role !== undefined && (
        <Button small icon={Columns2} onClick={() => edit({ type: "compare", role, other })}>
          Compare
        </Button>
      )}
      <span className="spacer" />
      <IconButton small label="Untick all" icon={X} onClick={onClear} />
    </div>
  );
}

export function UsersTable(): ReactNode {
  const { place, go, replace } = useNavigation();
  const menus = useMenus();
  const [search, setSearch] = useState("");
  const [within, setWithin] = useState<string>();
  const [directly, setDirectly] = useState(false);
  const [descending, setDescending] = useState(false);
  // Ticks outlive the filters, so that several can be found one by one.
  const [ticked, setTicked] = useState<string[]>([]);
  const untickDropped = useEffectEvent(() => {
    for (const role of ticked) {
      call("role_detail", { role }).catch(() => setTicked((now) => now.filter((name) => name !== role)));
    }
  });
  const { users } = useSession().info.counts;
  useEffect(() => {
    untickDropped();
  }, [users]);
  usePresence();
  const filters = { search, within: within ?? null, directly, badge: place.badge, descending };
  const list = usePaged("list_users", filters);
  const filtered = search !== "" || within !== undefined || place.badge !== null;
  const tick = ({ name }: UserRow): void =>
    setTicked(ticked.includes(name) ? ticked.filter((other) => other !== name) : [...ticked, name]);
  const tickColumn: Column<UserRow> = {
    id: "tick",
    title: "",
    width: 31,
    cell: (row) => (
      <span className="row" role="presentation" onClick={(event) => event.stopPropagation()}>
        <Checkbox
          label=""
          aria-label={`Tick ${row.name}`}
          tabIndex={-1}
          checked={ticked.includes(row.name)}
          onChange={() => tick(row)}
        />
      </span>
    ),
  };
  const at = list.rows.findIndex(({ name }) => name === place.role);
  return (
    <>
      <div className="toolbar user-filters">
        <SearchField label="Filter users" value={search} onChange={setSearch} />
        <RoleChoice
          label="In group or role"
          labels={["group", "role"]}
          placeholder="Any group or role"
          value={within}
          onPick={setWithin}
          onClear={() => setWithin(undefined)}
        />
        {within !== undefined && (
          <Checkbox label="Directly" checked={directly} onChange={({ target }) => setDirectly(target.checked)} />
        )}
        <Select
          aria-label="Status"
          value={place.badge ?? ""}
          onChange={({ target }) => replace({ badge: target.value === "" ? null : (target.value as Badge) })}
        >
          <option value="">Any status</option>
          {Object.entries(BADGES).map(([kind, { word }]) => (
            <option key={kind} value={kind}>
              {capitalise(word)}
            </option>
          ))}
        </Select>
        {filtered && list.total > 1 && list.total === list.rows.length && (
          <Button
            variant="ghost"
            onClick={() => setTicked([...new Set([...ticked, ...list.rows.map(({ name }) => name)])])}
          >
            Tick all {list.total}
          </Button>
        )}
      </div>
      {ticked.length > 0 && <Ticked users={ticked} onClear={() => setTicked([])} />}
      <VirtualTable
        label="Users"
        list={list}
        columns={[tickColumn, ...COLUMNS]}
        rowKey={(row) => row.name}
        selected={place.role}
        position={at < 0 ? null : at + list.offset}
        onSelect={({ name: role }, by) => (by === "pointer" ? go : replace)({ role })}
        onKey={(key, row) => {
          if (key === " ") tick(row);
          if (key === "Escape") go({ role: null });
          return key === " " || key === "Escape";
        }}
        mark={(row) => row.pending}
        menu={(row) => menus.forRole({ ...row, label: "user" })}
        sorting={{ by: "name", descending, only: ["name"], onSort: () => setDescending(!descending) }}
        resetOn={JSON.stringify(filters)}
        empty={
          filtered ? (
            <EmptyState icon={SearchX} title="No user matches" />
          ) : (
            <EmptyState icon={User} title="No users yet">
              A user is a role that can log in.
            </EmptyState>
          )
        }
      />
      {place.role === null && <LastSeenPeriod />}
    </>
  );
}
