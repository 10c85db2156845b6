import { useState, type ReactNode } from "react";

import type { AdminScope, Recipe, Rights } from "../api/generated";
import { Checkbox, FieldGroup } from "../components/Fields";
import { Banner } from "../components/States";
import { Ticks } from "../components/Ticks";
import type { TaskProps } from "../editing/editor";
import { Loaded } from "../editing/Loaded";
import { RecipeDialog } from "../editing/RecipeDialog";
import { RoleList } from "../roles/RolePicker";

interface FormProps {
  user: string;
  rights: Rights;
}

function AdminForm({ user, rights }: FormProps): ReactNode {
  const [scope, setScope] = useState<AdminScope>({
    roles: rights.administers ?? [],
    handsOutViewer: rights.handsOutViewer,
    endsSessions: rights.endsSessions === true,
  });
  return (
    <RecipeDialog
      title={`${user} as an admin`}
      description="An admin holds no data by being one. Granting on objects still takes ownership or a grant option."
      recipes={[{ type: "admin", user, scope }]}
    >
      {rights.administers !== null && (
        <>
          <FieldGroup label="Roles that it administers" hint="It also administers every role that it creates.">
            <RoleList
              labels={["group", "role", "user"]}
              except={[user]}
              value={scope.roles}
              onChange={(roles) => setScope({ ...scope, roles })}
            />
          </FieldGroup>
          <Checkbox
            label="May hand out viewer"
            checked={scope.handsOutViewer}
            onChange={({ target }) => setScope({ ...scope, handsOutViewer: target.checked })}
          />
        </>
      )}
      {rights.endsSessions !== null && (
        <Checkbox
          label="May end the sessions of others"
          checked={scope.endsSessions}
          onChange={({ target }) => setScope({ ...scope, endsSessions: target.checked })}
        />
      )}
    </RecipeDialog>
  );
}

function LoginForm({ user, rights: { databases } }: FormProps): ReactNode {
  const [chosen, setChosen] = useState(databases.filter(({ direct }) => direct).map(({ name }) => name));
  const [closing, setClosing] = useState(false);
  const open = databases
    .filter((database) => database.public && !chosen.includes(database.name))
    .map(({ name }) => name);
  const recipes: Recipe[] = [{ type: "connector", user, databases: chosen }];
  if (closing) recipes.push({ type: "closeDatabases", user, databases: open });
  return (
    <RecipeDialog title={`Where ${user} may log in`} recipes={recipes}>
      {databases.length > 0 && (
        <FieldGroup label="Databases">
          <Ticks
            className="tick-grid long"
            options={databases.map(({ name }) => name)}
            value={chosen}
            onChange={setChosen}
          />
        </FieldGroup>
      )}
      {open.length > 0 && (
        <Banner tone={closing ? "neutral" : "warning"}>
          <p>
            PUBLIC has CONNECT on {open.join(", ")}, so leaving {open.length === 1 ? "it" : "them"} unticked keeps
            nobody out.
          </p>
          <Checkbox
            label="Take CONNECT from PUBLIC there"
            checked={closing}
            onChange={({ target }) => setClosing(target.checked)}
          />
        </Banner>
      )}
    </RecipeDialog>
  );
}

export function AdminDialog({ user }: TaskProps<"admin">): ReactNode {
  return (
    <Loaded command="user_detail" request={{ role: user }}>
      {({ rights }) => <AdminForm user={user} rights={rights} />}
    </Loaded>
  );
}

export function LoginDialog({ user }: TaskProps<"login">): ReactNode {
  return (
    <Loaded command="user_detail" request={{ role: user }}>
      {({ rights }) => <LoginForm user={user} rights={rights} />}
    </Loaded>
  );
}
