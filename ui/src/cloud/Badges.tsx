import "./cloud.css";

import { Crown, KeyRound, RefreshCw, Users } from "lucide-react";
import type { ReactNode } from "react";

import type { AccountStatus, GroupBadge, PersonRow } from "../api/generated";
import { useCommand } from "../api/queries";
import { Badge, type Tone } from "../components/Chip";
import { visible } from "../lib/text";
import { useCloud } from "./status";

const STATUSES: Record<Exclude<AccountStatus, "member">, { word: string; tone: Tone; meaning: string }> = {
  invited: { word: "invited", tone: "accent", meaning: "Has not accepted the invitation yet" },
  service: { word: "service account", tone: "neutral", meaning: "Signs in with an app password of its own" },
  outside: {
    word: "not in the organisation",
    tone: "danger",
    meaning: "No one in the organisation has this address. Whoever is invited under it gets the role’s privileges.",
  },
};

export function StatusBadge({ status }: { status: AccountStatus }): ReactNode {
  if (status === "member") return null;
  const { word, tone, meaning } = STATUSES[status];
  return (
    <Badge tone={tone} title={meaning}>
      {word}
    </Badge>
  );
}

export function AdminBadge({ person, children }: { person: PersonRow; children: ReactNode }): ReactNode {
  const through = person.groups.filter((group) => group.admin).map((group) => group.name);
  const how = through.length === 0 ? "" : ` (through ${through.join(", ")})`;
  return (
    <Badge tone="warning" title={`An Organization Admin${how}, and so a superuser in every region`}>
      <Crown aria-hidden />
      {children}
    </Badge>
  );
}

export function ProviderBadge({ provider }: { provider: string | null }): ReactNode {
  if (provider === null) return null;
  return (
    <Badge title={`Sign-in provider: ${provider}`}>
      <KeyRound aria-hidden />
      {provider}
    </Badge>
  );
}

export function GroupBadges({ groups }: { groups: GroupBadge[] }): ReactNode {
  return groups.map(({ name, synced, admin }, index) => (
    <Badge
      key={index}
      className="cloud-group"
      tone={admin ? "warning" : "neutral"}
      title={`${name}: a group ${synced ? "from your identity provider" : "in Materialize Cloud"}${admin ? ", whose members are Organization Admins" : ""}`}
    >
      {synced ? <RefreshCw aria-hidden /> : <Users aria-hidden />}
      <span className="name">{visible(name)}</span>
    </Badge>
  ));
}

/** What Materialize Cloud knows of whoever signs in as a role. */
export function AccountBadges({ role }: { role: string }): ReactNode {
  const { data: person } = useCommand("cloud_account", { role }, { enabled: useCloud() !== null });
  if (person?.role !== role) return null;
  return (
    <div className="row wrap" role="group" aria-label="In Materialize Cloud">
      <span className="muted">Cloud</span>
      {person.name !== null && <span className="name selectable">{visible(person.name)}</span>}
      <StatusBadge status={person.standing} />
      {person.admin === true && <AdminBadge person={person}>Organization Admin</AdminBadge>}
      <ProviderBadge provider={person.provider} />
      <GroupBadges groups={person.groups} />
    </div>
  );
}
