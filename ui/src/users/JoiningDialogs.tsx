import { useState, type ReactNode } from "react";

import type { Person } from "../api/generated";
import { Field, FieldGroup, Input } from "../components/Fields";
import { EditDialog } from "../editing/EditDialog";
import type { TaskProps } from "../editing/editor";
import { Loaded } from "../editing/Loaded";
import { RecipeDialog } from "../editing/RecipeDialog";
import { RoleChoice, RoleList } from "../roles/RolePicker";
import { describePerson, personProblem } from "./person";
import { useLogin } from "./useLogin";

function PersonFields({ value, onChange }: { value: Person; onChange: (person: Person) => void }): ReactNode {
  return (
    <div className="fields">
      <Field label="Display name">
        <Input
          value={value.displayName ?? ""}
          placeholder="Ada Example"
          onChange={({ target }) => onChange({ ...value, displayName: target.value })}
        />
      </Field>
      <Field label="E-mail address" error={personProblem(value)}>
        <Input
          value={value.email ?? ""}
          placeholder="ada@example.com"
          onChange={({ target }) => onChange({ ...value, email: target.value })}
        />
      </Field>
    </div>
  );
}

export function NewUserDialog(given: TaskProps<"newUser">): ReactNode {
  const { name, dirty, nameField, passwordField, welcome } = useLogin();
  const [person, setPerson] = useState<Person>({ displayName: null, email: null, note: "" });
  const [memberOf, setMemberOf] = useState(given.memberOf === undefined ? [] : [given.memberOf]);
  const [like, setLike] = useState(given.like);
  const description = describePerson(person);
  return (
    <RecipeDialog
      title="New user"
      recipes={name === "" ? [] : [{ type: "newUser", name, description, memberOf, like: like ?? null }]}
      dirty={dirty || description !== ""}
      held={personProblem(person) !== null}
      onStaged={welcome}
    >
      {nameField}
      <PersonFields value={person} onChange={setPerson} />
      {passwordField}
      <div className="fields">
        <FieldGroup label="Groups and roles">
          <RoleList labels={["group", "role"]} adding="Add" value={memberOf} onChange={setMemberOf} />
        </FieldGroup>
        <FieldGroup label="The same access as">
          <RoleChoice
            label="The same access as"
            labels={["user"]}
            placeholder="Nobody"
            value={like}
            onPick={setLike}
            onClear={() => setLike(undefined)}
          />
        </FieldGroup>
      </div>
    </RecipeDialog>
  );
}

export function EverydayAdminDialog(): ReactNode {
  const { name, dirty, nameField, passwordField, welcome } = useLogin("access_admin");
  return (
    <RecipeDialog
      title="Create an everyday administrator"
      description="It manages roles and memberships, and holds no data by that. Keep the superuser for what only a superuser can do."
      recipes={name === "" ? [] : [{ type: "everydayAdmin", name }]}
      dirty={dirty}
      onStaged={welcome}
    >
      {nameField}
      {passwordField}
    </RecipeDialog>
  );
}

function PersonForm({ user, was }: { user: string; was: Person }): ReactNode {
  const [person, setPerson] = useState(was);
  const touched = person !== was && personProblem(person) === null;
  return (
    <EditDialog
      title={`Who ${user} is`}
      description="Kept in the role’s description, so your colleagues see it too."
      edits={touched ? [{ type: "describeRole", role: user, description: describePerson(person) }] : []}
    >
      <PersonFields value={person} onChange={setPerson} />
      <Field label="Note">
        <Input value={person.note} onChange={({ target }) => setPerson({ ...person, note: target.value })} />
      </Field>
    </EditDialog>
  );
}

export function PersonDialog({ user }: TaskProps<"person">): ReactNode {
  return (
    <Loaded command="user_detail" request={{ role: user }}>
      {({ row }) => <PersonForm user={user} was={row.person} />}
    </Loaded>
  );
}
