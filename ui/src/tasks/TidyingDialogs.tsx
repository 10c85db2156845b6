import { useState, type ReactNode } from "react";

import { Field, FieldGroup, Input } from "../components/Fields";
import type { TaskProps } from "../editing/editor";
import { RecipeDialog } from "../editing/RecipeDialog";
import { RoleChoice, RoleList } from "../roles/RolePicker";

export function OneOwnerDialog({ schema }: TaskProps<"oneOwner">): ReactNode {
  const [owner, setOwner] = useState<string>();
  return (
    <RecipeDialog
      title={`One owner for ${schema.name}`}
      description="The schema and everything in it go to one role."
      recipes={owner === undefined ? [] : [{ type: "oneOwner", schema, owner }]}
    >
      <FieldGroup label="Owner">
        <RoleChoice label="Owner" value={owner} onPick={setOwner} />
      </FieldGroup>
    </RecipeDialog>
  );
}

export function GrantsToRoleDialog({ users }: TaskProps<"grantsToRole">): ReactNode {
  const [typed, setTyped] = useState("");
  const [members, setMembers] = useState(users);
  const name = typed.trim();
  return (
    <RecipeDialog
      title="Turn shared grants into a role"
      description="A new role takes over the direct grants that all of these have, and they become its members."
      recipes={name === "" || members.length < 2 ? [] : [{ type: "grantsToRole", name, members }]}
      waiting="Name the role, and choose at least two members."
    >
      <Field label="Name of the new role">
        <Input autoFocus value={typed} onChange={({ target }) => setTyped(target.value)} />
      </Field>
      <FieldGroup label="Members">
        <RoleList labels={["user", "group", "role"]} adding="Add" value={members} onChange={setMembers} />
      </FieldGroup>
    </RecipeDialog>
  );
}
