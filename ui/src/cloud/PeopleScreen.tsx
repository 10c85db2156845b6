import { useMutation } from "@tanstack/react-query";
import { Bot, CloudOff, Copy, Plus, RefreshCw, SearchX, User } from "lucide-react";
import { useState, type ReactNode } from "react";

import { call } from "../api/backend";
import type { CloudStatus, PersonRow } from "../api/generated";
import { usePaged } from "../api/queries";
import { Button } from "../components/Button";
import type { Column } from "../components/columns";
import { SearchField } from "../components/Fields";
import type { MenuItem } from "../components/Menu";
import { Banner, EmptyState, ErrorText, LoadingState, Spinner } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { useEditor } from "../editing/editor";
import { copyText, formatMoment, visible } from "../lib/text";
import { Link, RoleLink } from "../navigation/links";
import { useMoves } from "../navigation/navigation";
import { useSession } from "../session/session";
import { AdminBadge, GroupBadges, ProviderBadge, StatusBadge } from "./Badges";
import { useCloud } from "./status";

function Account({ person }: { person: PersonRow }): ReactNode {
  const Icon = person.standing === "service" ? Bot : User;
  return (
    <>
      <Icon className={person.hasRole ? "label-icon user" : "faint"} aria-hidden />
      {person.hasRole ? (
        <RoleLink name={person.role} />
      ) : (
        <span className="name" title={person.role}>
          {visible(person.role)}
        </span>
      )}
      <StatusBadge status={person.standing} />
    </>
  );
}

function Access({ person }: { person: PersonRow }): ReactNode {
  if (person.standing === "outside") return null;
  if (person.admin === null) return <span className="faint">Unknown</span>;
  return person.admin ? <AdminBadge person={person}>Admin</AdminBadge> : <span className="muted">Member</span>;
}

/** `create` is `null` where roles cannot be created. */
function columnsFor(create: ((role: string) => void) | null): Column<PersonRow>[] {
  const missing = (role: string): ReactNode => (
    <>
      <span className="muted">No role yet</span>
      {create && (
        <Link className="cloud-create" title={`Create the role ${role}`} follow={() => create(role)}>
          Create
        </Link>
      )}
    </>
  );
  return [
    { id: "account", title: "Account", width: 250, grow: 3, cell: (row) => <Account person={row} /> },
    {
      id: "name",
      title: "Name",
      width: 120,
      grow: 1.4,
      drop: 1,
      cell: (row) => <span className="name">{visible(row.name)}</span>,
    },
    { id: "access", title: "Organisation", width: 104, cell: (row) => <Access person={row} /> },
    { id: "provider", title: "Sign-in", width: 110, drop: 2, cell: (row) => <ProviderBadge provider={row.provider} /> },
    {
      id: "groups",
      title: "Groups",
      width: 150,
      grow: 2.4,
      drop: 3,
      cell: (row) => <GroupBadges groups={row.groups} />,
    },
    {
      id: "role",
      title: "In this region",
      width: 152,
      cell: (row) => (row.hasRole ? <span className="faint">Has a role</span> : missing(row.role)),
    },
  ];
}

function PeopleTable(): ReactNode {
  const [search, setSearch] = useState("");
  const list = usePaged("list_people", { search });
  const { showRole } = useMoves();
  const offBecause = useSession().info.cannotCreateRoles;
  const edit = useEditor();
  const create = (name: string): void =>
    edit({
      type: "confirm",
      title: `Create the role ${name}`,
      description: "Materialize would make it at the first log-in. Made now, it can be given access beforehand.",
      edits: [{ type: "createRole", name, description: "", login: false }],
    });
  const menu = ({ role, hasRole }: PersonRow): MenuItem[] => [
    hasRole
      ? { label: "Show the role", icon: User, run: () => showRole(role) }
      : { label: "Create the role…", icon: Plus, offBecause, run: () => create(role) },
    { label: "Copy the name", icon: Copy, run: () => void copyText(role) },
  ];
  return (
    <>
      <div className="toolbar">
        <SearchField label="Filter people" value={search} onChange={setSearch} />
      </div>
      <VirtualTable
        label="People"
        list={list}
        columns={columnsFor(offBecause === null ? create : null)}
        rowKey={(row) => row.role}
        onActivate={({ role, hasRole }) => (hasRole ? showRole(role) : offBecause === null && create(role))}
        menu={menu}
        resetOn={search}
        empty={<EmptyState icon={SearchX} title={search === "" ? "The organisation lists no one" : "No one matches"} />}
      />
    </>
  );
}

function Body({ status: { readAt, problem, failed } }: { status: CloudStatus }): ReactNode {
  if (readAt === null) {
    if (problem === null) return <LoadingState label="Asking Materialize Cloud…" />;
    return (
      <div className="state" role="status">
        <CloudOff className="state-icon" aria-hidden />
        <ErrorText error={problem} />
        <p>Roles and privileges do not depend on it. Until it answers, who is a superuser is unknown.</p>
      </div>
    );
  }
  return (
    <>
      {problem && (
        <Banner flush icon={CloudOff}>
          <p>{failed ? "This is the organisation as it was last seen." : "What could not be read is left unknown."}</p>
          <ErrorText error={problem} />
        </Banner>
      )}
      <PeopleTable />
    </>
  );
}

export function PeopleScreen(): ReactNode {
  const status = useCloud();
  const refresh = useMutation({ mutationFn: () => call("refresh_cloud", null) });
  if (status === null) return <LoadingState />;
  const read = status.readAt === null ? null : new Date(status.readAt);
  return (
    <div className="pane">
      <header className="pane-header">
        <h1>People</h1>
        <span className="muted truncate">Your Materialize Cloud organisation</span>
        <span className="spacer" />
        {read && (
          <span className="muted" title={formatMoment(read)}>
            Read at {read.toLocaleTimeString(undefined, { timeStyle: "short" })}
          </span>
        )}
        <Button icon={refresh.isPending ? undefined : RefreshCw} onClick={() => refresh.isPending || refresh.mutate()}>
          {refresh.isPending && <Spinner />}
          Read again
        </Button>
      </header>
      <Body status={status} />
    </div>
  );
}
