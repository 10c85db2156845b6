import { useState, type ReactNode } from "react";

import type { Dependents } from "../api/generated";
import { Checkbox, Field, FieldGroup, Input } from "../components/Fields";
import type { TaskProps } from "../editing/editor";
import { Loaded } from "../editing/Loaded";
import { RecipeDialog } from "../editing/RecipeDialog";
import { useMoves } from "../navigation/navigation";
import { RoleChoice } from "../roles/RolePicker";

export function NewGroupDialog(given: TaskProps<"newGroup">): ReactNode {
  const { go } = useMoves();
  const [typed, setTyped] = useState("");
  const [description, setDescription] = useState("");
  const [parent, setParent] = useState(given.parent);
  const name = typed.trim();
  return (
    <RecipeDialog
      title="New group"
      recipes={name === "" ? [] : [{ type: "newGroup", name, description, parent: parent ?? null }]}
      dirty={description !== ""}
      onStaged={() => go({ section: "groups", view: "table", role: name, roleTab: "profile" })}
    >
      <Field label="Name">
        <Input autoFocus value={typed} onChange={({ target }) => setTyped(target.value)} />
      </Field>
      <Field label="Description">
        <Input value={description} onChange={({ target }) => setDescription(target.value)} />
      </Field>
      <FieldGroup label="Part of">
        <RoleChoice
          label="Part of"
          labels={["group"]}
          placeholder="The top level"
          value={parent}
          onPick={setParent}
          onClear={() => setParent(undefined)}
        />
      </FieldGroup>
    </RecipeDialog>
  );
}

export function MoveGroupDialog({ group }: TaskProps<"moveGroup">): ReactNode {
  const [chosen, setChosen] = useState<string>();
  const [top, setTop] = useState(false);
  const parent = top ? null : chosen;
  return (
    <RecipeDialog
      title={`Move ${group}`}
      description="It leaves the groups that it is in now, and keeps its own roles and members."
      recipes={parent === undefined ? [] : [{ type: "moveGroup", group, parent }]}
    >
      <FieldGroup label="Into">
        <div className="row">
          <RoleChoice
            label="Into"
            labels={["group"]}
            placeholder="Choose a group"
            except={[group]}
            value={top ? undefined : chosen}
            onPick={(picked) => {
              setChosen(picked);
              setTop(false);
            }}
          />
          <Checkbox label="The top level" checked={top} onChange={({ target }) => setTop(target.checked)} />
        </div>
      </FieldGroup>
    </RecipeDialog>
  );
}

function DeleteForm({ group, dependents }: { group: string; dependents: Dependents }): ReactNode {
  const [newOwner, setNewOwner] = useState<string>();
  return (
    <RecipeDialog
      danger
      submit="Delete"
      title={`Delete ${group}?`}
      description="Its users and groups stay, and lose what they had through it. The review lists what that is."
      recipes={[{ type: "deleteGroup", group, heir: newOwner ?? null }]}
    >
      {dependents.owns && (
        <FieldGroup label="What it owns goes to">
          <RoleChoice label="What it owns goes to" except={[group]} value={newOwner} onPick={setNewOwner} />
        </FieldGroup>
      )}
    </RecipeDialog>
  );
}

export function DeleteGroupDialog({ group }: TaskProps<"deleteGroup">): ReactNode {
  return (
    <Loaded command="role_dependents" request={{ role: group }}>
      {(dependents) => <DeleteForm group={group} dependents={dependents} />}
    </Loaded>
  );
}
