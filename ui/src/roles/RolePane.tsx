import { Ellipsis, Lock, SearchX, X } from "lucide-react";
import { useState, type ReactNode } from "react";

import { DefaultsTable } from "../access/DefaultsTable";
import type { RoleDetail } from "../api/generated";
import { useCommand } from "../api/queries";
import { Button, IconButton } from "../components/Button";
import { Badge, LabelIcon } from "../components/Chip";
import { DropdownMenu } from "../components/Menu";
import { EmptyState, ErrorState, LoadingState } from "../components/States";
import { Tabs, type Tab } from "../components/Tabs";
import { RoleGraph } from "../graph/RoleGraph";
import type { RoleTab } from "../navigation/history";
import { useMenus } from "../navigation/menus";
import { useNavigation } from "../navigation/navigation";
import { AttributesTab } from "./AttributesTab";
import { Inherits } from "./Inherits";
import { PrivilegesTab } from "./PrivilegesTab";
import { RelativesTab } from "./RelativesTab";

function Hierarchy({ role }: { role: string }): ReactNode {
  const [selected, setSelected] = useState<string | null>(null);
  // Leaving out system roles here would hide part of what the role inherits.
  return <RoleGraph centre={role} selected={selected} onSelect={setSelected} system />;
}

function tabsFor(detail: RoleDetail): Tab<RoleTab>[] {
  const role = detail.summary.name;
  return [
    {
      id: "privileges",
      title: "Privileges",
      count: detail.summary.privileges,
      content: <PrivilegesTab key={role} role={role} />,
    },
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
      content: <DefaultsTable key={role} role={role} />,
    },
    { id: "attributes", title: "Attributes", content: <AttributesTab detail={detail} /> },
  ];
}

export function RolePane({ role }: { role: string }): ReactNode {
  const { place, go, replace } = useNavigation();
  const menus = useMenus();
  const { data: detail, error, refetch } = useCommand("role_detail", { role });
  const close = (): void => go({ role: null });
  if (error?.code === "notFound") {
    return (
      <EmptyState icon={SearchX} title={`${role} no longer exists`} actions={<Button onClick={close}>Close</Button>}>
        It has been dropped or renamed.
      </EmptyState>
    );
  }
  if (error) return <ErrorState error={error} retry={() => void refetch()} />;
  if (!detail) return <LoadingState />;

  const { name, label, description, superuser } = detail.summary;
  return (
    <section className="pane" aria-label={`Role ${name}`}>
      <header className="detail-header">
        <div className="row">
          <LabelIcon label={label} />
          <h2 className="name selectable">{name}</h2>
          <Badge>
            {label === "system" && <Lock aria-hidden />}
            {label === "system" ? "system, locked" : label}
          </Badge>
          {superuser && <Badge tone="warning">superuser</Badge>}
          <span className="description muted truncate selectable" title={description}>
            {description}
          </span>
          <DropdownMenu items={menus.forRole(name)}>
            <IconButton label="More actions" icon={Ellipsis} />
          </DropdownMenu>
          <IconButton label="Close the role" icon={X} onClick={close} />
        </div>
        <Inherits role={name} />
      </header>
      <Tabs
        label="About the role"
        tabs={tabsFor(detail)}
        value={place.roleTab}
        onChange={(roleTab) => replace({ roleTab })}
      />
    </section>
  );
}
