import { Ellipsis, FileCode, Lock, Pencil, SearchX, Trash2, X } from "lucide-react";
import { useMemo, useState, type ReactNode } from "react";

import type { RoleDetail } from "../api/generated";
import { useCommand } from "../api/queries";
import { RoleHistory } from "../audit/RoleHistory";
import { AccountBadges } from "../cloud/Badges";
import { Button, IconButton } from "../components/Button";
import { Badge, LabelIcon } from "../components/Chip";
import { DropdownMenu } from "../components/Menu";
import { EmptyState, ErrorState, LoadingState } from "../components/States";
import { Tabs, type Tab } from "../components/Tabs";
import { RoleDefaults } from "../defaults/RoleDefaults";
import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { UsageTab } from "../evidence/UsageTab";
import { LazyRoleGraph } from "../graph/LazyRoleGraph";
import { GroupProfile } from "../groups/GroupProfile";
import { visible } from "../lib/text";
import { RoleMatrix } from "../matrix/RoleMatrix";
import { RelativesTab } from "../memberships/RelativesTab";
import type { RoleTab } from "../navigation/history";
import { useMenus } from "../navigation/menus";
import { useNavigation } from "../navigation/navigation";
import { PendingMark } from "../pending/marks";
import { useSession } from "../session/session";
import { UserLine } from "../users/UserLine";
import { UserProfile } from "../users/UserProfile";
import { AttributesTab } from "./AttributesTab";
import { Inherits } from "./Inherits";
import { PrivilegesTab } from "./PrivilegesTab";
import { useShownRole } from "./useShownRole";

function Hierarchy({ role }: { role: string }): ReactNode {
  const [selected, setSelected] = useState<string | null>(null);
  // Leaving out system roles here would hide part of what the role inherits.
  return <LazyRoleGraph centre={role} selected={selected} onSelect={setSelected} system />;
}

function tabsFor(detail: RoleDetail): Tab<RoleTab>[] {
  const { name: role, label } = detail.summary;
  const profile = label === "user" ? <UserProfile key={role} user={role} /> : <GroupProfile key={role} group={role} />;
  return [
    ...(label === "user" || label === "group" ? [{ id: "profile" as const, title: "Profile", content: profile }] : []),
    {
      id: "privileges",
      title: "Privileges",
      count: detail.summary.privileges,
      content: <PrivilegesTab key={role} role={role} />,
    },
    { id: "usage", title: "Use", content: <UsageTab key={role} role={role} /> },
    { id: "matrix", title: "Matrix", content: <RoleMatrix key={role} role={role} /> },
    {
      id: "members",
      title: "Members",
      count: detail.descendants,
      content: <RelativesTab key={role} role={role} direction="down" />,
    },
    {
      id: "memberOf",
      title: "Member of",
      count: detail.ancestors,
      content: <RelativesTab key={role} role={role} direction="up" />,
    },
    { id: "hierarchy", title: "Hierarchy", content: <Hierarchy key={role} role={role} /> },
    {
      id: "defaults",
      title: "Defaults",
      count: detail.defaults,
      content: <RoleDefaults key={role} role={role} />,
    },
    { id: "attributes", title: "Attributes", content: <AttributesTab detail={detail} /> },
    { id: "history", title: "History", content: <RoleHistory key={role} role={detail.was?.name ?? role} /> },
  ];
}

export function RolePane({ role: selected }: { role: string }): ReactNode {
  const { place, go, replace } = useNavigation();
  const role = useShownRole(selected, place.roleTab);
  const { snapshot } = useSession().info;
  const menus = useMenus();
  const edit = useEditor();
  const { data: detail, error, refetch } = useCommand("role_detail", { role });
  // While the next role is on its way, the tabs of the last one need not be drawn again.
  const tabs = useMemo(() => (detail ? tabsFor(detail) : []), [detail]);
  const close = (): void => go({ role: null });
  if (error?.code === "notFound") {
    return (
      <EmptyState icon={SearchX} title={`${role} no longer exists`} actions={<Button onClick={close}>Close</Button>}>
        It has been dropped or renamed, or was pending and is no more.
      </EmptyState>
    );
  }
  if (error) return <ErrorState error={error} retry={() => void refetch()} />;
  if (!detail) return <LoadingState />;

  const { name, label, description, superuser, pending } = detail.summary;
  if (pending === "removed") {
    return (
      <EmptyState icon={Trash2} title={`${name} will be dropped`} actions={<Button onClick={close}>Close</Button>}>
        To keep it, remove that change from the pending ones below.
      </EmptyState>
    );
  }
  return (
    <section className="pane" aria-label={`Role ${name}`}>
      <header className="detail-header">
        <div className="row">
          <LabelIcon label={label} />
          <h2 className="name selectable">{visible(name)}</h2>
          <Badge>
            {label === "system" && <Lock aria-hidden />}
            {label === "system" ? "system, locked" : label}
          </Badge>
          {superuser && label !== "user" && <Badge tone="warning">superuser</Badge>}
          <PendingMark mark={pending} />
          <span className="description muted truncate selectable" title={description}>
            {label !== "user" && description}
          </span>
          <Button icon={FileCode} title="Terraform" onClick={() => edit({ type: "terraform", role: name })}>
            <span className="optional">Terraform</span>
          </Button>
          {label !== "system" && (
            <EditButton icon={Pencil} onClick={() => edit({ type: "role", role: name })}>
              Edit
            </EditButton>
          )}
          <DropdownMenu items={menus.forRole(detail.summary)}>
            <IconButton label="More actions" icon={Ellipsis} />
          </DropdownMenu>
          <IconButton label="Close the role" icon={X} onClick={close} />
        </div>
        <AccountBadges role={name} />
        {label === "user" ? <UserLine user={name} /> : label !== "group" && <Inherits role={name} />}
      </header>
      <Tabs
        label="About the role"
        tabs={tabs.filter(({ id, count }) =>
          id === "history" ? !snapshot : id !== "members" || label !== "user" || count !== 0,
        )}
        value={place.roleTab}
        onChange={(roleTab) => replace({ roleTab })}
      />
    </section>
  );
}
