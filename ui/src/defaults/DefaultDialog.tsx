import { useState, type ReactNode } from "react";

import type { Edit, ObjectKind, ObjectName } from "../api/generated";
import { useCommand } from "../api/queries";
import { ChoiceButton } from "../components/Button";
import { Checkbox, Field, FieldGroup } from "../components/Fields";
import { ErrorNotice } from "../components/States";
import { Segmented } from "../components/Tabs";
import { Ticks } from "../components/Ticks";
import { EditDialog } from "../editing/EditDialog";
import type { TaskProps } from "../editing/editor";
import { KindSelect } from "../objects/KindSelect";
import { ObjectPicker } from "../objects/ObjectPicker";
import { RoleChoice } from "../roles/RolePicker";
import { ALL_ROLES, EVERYWHERE, useWideRules } from "./places";
import { useCapabilities } from "../session/capabilities";

type Scope = "schema" | "database" | "system";

function placeName({ kind, name, database }: ObjectName): string {
  return kind === "database" ? name : `${name} in ${database ?? ""}`;
}

export function DefaultDialog(task: TaskProps<"default">): ReactNode {
  const [scope, setScope] = useState<Scope>(
    task.within?.kind === "database" || task.within?.kind === "system" ? task.within.kind : "schema",
  );
  const [within, setWithin] = useState(task.within);
  const [kind, setKind] = useState<ObjectKind>(task.kind ?? "table");
  const [creator, setCreator] = useState(task.creator);
  const [role, setRole] = useState<string | null | undefined>(task.role);
  const [ticked, setTicked] = useState<string[]>([]);
  const [grantable, setGrantable] = useState(false);
  const { grantOption } = useCapabilities();
  const wide = useWideRules();
  const byAll = wide && creator === ALL_ROLES;
  const asked = useCommand(
    "future_grants",
    { within: within ?? { database: null, kind: scope, name: "" }, kind },
    { enabled: !!within },
  );
  const future = within && asked.data;
  const privileges = ticked.filter((privilege) => future?.privileges.includes(privilege));
  const to = grantable ? "grantable" : "granted";
  const complete = within && creator !== undefined && role !== undefined && privileges.length > 0;
  const edits: Edit[] = complete ? [{ type: "setDefault", creator, within, kind, role, privileges, to }] : [];
  return (
    <EditDialog
      title="Add a default privilege"
      description="It covers what is made from now on by whom you choose, and nothing that exists."
      edits={edits}
    >
      <FieldGroup label="Where">
        <div className="row">
          <Segmented
            label="Where"
            options={[
              { id: "schema", title: "One schema" },
              { id: "database", title: "A whole database" },
              ...(wide ? [{ id: "system", title: "Everywhere" } as const] : []),
            ]}
            value={scope}
            onChange={(next) => {
              setScope(next);
              setWithin(next === "system" ? EVERYWHERE : undefined);
              setKind("table");
            }}
          />
          {scope !== "system" && (
            <ObjectPicker among={{ kind: scope, database: null, schema: null }} onPick={setWithin}>
              <ChoiceButton className="spacer" aria-label="Place">
                {within ? placeName(within) : `Choose a ${scope}`}
              </ChoiceButton>
            </ObjectPicker>
          )}
        </div>
      </FieldGroup>
      <div className="fields">
        <Field label="Each new">
          <KindSelect kinds={future?.kinds ?? [kind]} value={kind} onChange={setKind} />
        </Field>
        <FieldGroup label="Made by">
          {!byAll && <RoleChoice label="Made by" value={creator} onPick={setCreator} />}
          {wide && (
            <Checkbox
              label="All roles"
              checked={byAll}
              onChange={(event) => setCreator(event.target.checked ? ALL_ROLES : undefined)}
            />
          )}
        </FieldGroup>
        <FieldGroup label="Is granted to">
          <RoleChoice label="Is granted to" value={role} onPick={setRole} onPickPublic={() => setRole(null)} />
        </FieldGroup>
      </div>
      {asked.error && <ErrorNotice error={asked.error} />}
      {future && (
        <>
          <FieldGroup label="Privileges">
            <Ticks options={future.privileges} value={privileges} onChange={setTicked} />
          </FieldGroup>
          {grantOption && (
            <Checkbox
              label="With grant option"
              checked={grantable}
              onChange={(event) => setGrantable(event.target.checked)}
            />
          )}
        </>
      )}
    </EditDialog>
  );
}
