import { useState, type ReactNode } from "react";

import type { Dependents } from "../api/generated";
import { Checkbox, FieldGroup } from "../components/Fields";
import type { TaskProps } from "../editing/editor";
import { Loaded } from "../editing/Loaded";
import { RecipeDialog } from "../editing/RecipeDialog";
import { capitalise } from "../lib/text";
import { RoleChoice } from "../roles/RolePicker";
import { useCapabilities } from "../session/capabilities";
import { named } from "./AccessDialogs";

function useEndingSessions(): [boolean, ReactNode] {
  const offered = useCapabilities().endSessions;
  const [ending, setEnding] = useState(offered);
  return [
    ending,
    offered && (
      <Checkbox label="End any open sessions" checked={ending} onChange={({ target }) => setEnding(target.checked)} />
    ),
  ];
}

export function DisableDialog({ users }: TaskProps<"disable">): ReactNode {
  const [endSessions, field] = useEndingSessions();
  return (
    <RecipeDialog
      danger
      submit="Disable"
      title={`Disable ${named(users)}?`}
      description="Stops logging in, and keeps all else. The Login switch turns it on again."
      recipes={[{ type: "disable", users, endSessions }]}
    >
      {field}
    </RecipeDialog>
  );
}

function OffboardForm({ user, dependents }: { user: string; dependents: Dependents }): ReactNode {
  const [endSessions, field] = useEndingSessions();
  const [newOwner, setNewOwner] = useState<string>();
  const [drop, setDrop] = useState(false);
  return (
    <RecipeDialog
      danger
      submit="Offboard"
      title={`Offboard ${user}`}
      description="Disables the login, and removes its memberships, grants and special attributes. No data is dropped."
      recipes={[{ type: "offboard", user, endSessions, heir: newOwner ?? null, drop }]}
    >
      {dependents.lines.length > 0 && (
        <ul className="bullets">
          {dependents.lines.map((line) => (
            <li key={line}>{capitalise(line)}</li>
          ))}
        </ul>
      )}
      {dependents.owns && (
        <FieldGroup label="What it owns goes to">
          <RoleChoice label="What it owns goes to" except={[user]} value={newOwner} onPick={setNewOwner} />
        </FieldGroup>
      )}
      {field}
      <Checkbox label="Drop the role too" checked={drop} onChange={({ target }) => setDrop(target.checked)} />
    </RecipeDialog>
  );
}

export function OffboardDialog({ user }: TaskProps<"offboard">): ReactNode {
  return (
    <Loaded command="role_dependents" request={{ role: user }}>
      {(dependents) => <OffboardForm user={user} dependents={dependents} />}
    </Loaded>
  );
}
