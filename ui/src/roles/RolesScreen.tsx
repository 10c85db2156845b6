import "./roles.css";

import { Boxes, Ellipsis, Eye, FileSpreadsheet, Network, Plus, Table2 } from "lucide-react";
import type { ReactNode } from "react";

import { Button, IconButton } from "../components/Button";
import { Checkbox } from "../components/Fields";
import { DropdownMenu } from "../components/Menu";
import { Split } from "../components/Split";
import { Segmented } from "../components/Tabs";
import { useEditor } from "../editing/editor";
import { LazyRoleGraph } from "../graph/LazyRoleGraph";
import { GroupsTree } from "../groups/GroupsTree";
import { capitalise } from "../lib/text";
import type { RoleSection } from "../navigation/history";
import { useNavigation } from "../navigation/navigation";
import { useNewRole } from "../new-role/NewRole";
import { useSession } from "../session/session";
import { UsersTable } from "../users/UsersTable";
import { RolePane } from "./RolePane";
import { RolesTable } from "./RolesTable";

function Header({ title, preset, children }: { title: string; preset: RoleSection; children?: ReactNode }): ReactNode {
  const { place, go } = useNavigation();
  const { cannotCreateRoles } = useSession().info;
  const newRole = useNewRole();
  const edit = useEditor();
  const starting = (
    type: "roster" | "readOnlyLogin" | "newService",
  ): { offBecause: string | null; run: () => void } => ({
    offBecause: cannotCreateRoles,
    run: () => edit({ type }),
  });
  return (
    <header className="pane-header">
      <h1 className="truncate">{title}</h1>
      <span className="spacer" />
      {children}
      <Segmented
        label="View"
        value={place.view}
        onChange={(view) => go({ view })}
        options={[
          { id: "table", title: "Table", icon: Table2 },
          { id: "graph", title: "Graph", icon: Network },
        ]}
      />
      {preset === "users" && (
        <DropdownMenu
          items={[
            { label: "Import from a CSV file…", icon: FileSpreadsheet, ...starting("roster") },
            { label: "New read-only login…", icon: Eye, ...starting("readOnlyLogin") },
            { label: "New service…", icon: Boxes, ...starting("newService") },
          ]}
        >
          <IconButton label="More ways to add users" icon={Ellipsis} />
        </DropdownMenu>
      )}
      <Button
        icon={Plus}
        offBecause={cannotCreateRoles}
        onClick={() => (preset === "roles" ? newRole() : edit({ type: preset === "users" ? "newUser" : "newGroup" }))}
      >
        New {preset.slice(0, -1)}
      </Button>
    </header>
  );
}

export function RolesScreen({ preset }: { preset: RoleSection }): ReactNode {
  const { place, replace } = useNavigation();
  const system = (
    <Checkbox
      label="System"
      title="Also show the roles that are built in or belong to the cloud vendor"
      checked={place.system}
      onChange={(event) => replace({ system: event.target.checked })}
    />
  );
  if (place.view === "graph") {
    return (
      <div className="pane">
        <Header title="Who inherits from whom" preset={preset}>
          {system}
        </Header>
        <LazyRoleGraph selected={place.role} onSelect={(role) => replace({ role })} system={place.system} />
      </div>
    );
  }
  return (
    <Split
      id="roles"
      secondShare={66}
      least={[296, 420]}
      first={
        <div className="pane">
          <Header title={capitalise(preset)} preset={preset} />
          {{ users: <UsersTable />, groups: <GroupsTree />, roles: <RolesTable systemToggle={system} /> }[preset]}
        </div>
      }
      second={place.role === null ? null : <RolePane role={place.role} />}
    />
  );
}
