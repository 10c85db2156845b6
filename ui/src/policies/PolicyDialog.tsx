import { useState, type ReactNode } from "react";

import type { Edit, PolicyDefinition } from "../api/generated";
import { RemovableChip } from "../components/Chip";
import { Field, FieldGroup, Input, Select, TextArea } from "../components/Fields";
import { Segmented } from "../components/Tabs";
import { EditDialog } from "../editing/EditDialog";
import type { TaskProps } from "../editing/editor";
import { RoleList } from "../roles/RolePicker";
import { changesTo } from "./changes";

/** Each command, with the clauses that its syntax has. */
const COMMANDS: Record<string, ("using" | "withCheck")[]> = {
  ALL: ["using", "withCheck"],
  SELECT: ["using"],
  INSERT: ["withCheck"],
  UPDATE: ["using", "withCheck"],
  DELETE: ["using"],
};

const BLANK: PolicyDefinition = { name: "", command: "ALL", permissive: true, roles: [], using: null, withCheck: null };

export function PolicyDialog({ table, policy: old }: TaskProps<"policy">): ReactNode {
  const [draft, setDraft] = useState<PolicyDefinition>(old ?? BLANK);
  const set = (change: Partial<PolicyDefinition>): void => setDraft({ ...draft, ...change });
  const { name, command, permissive, roles } = draft;
  const clauses = COMMANDS[command] ?? [];
  const written = (clause: "using" | "withCheck"): string | null =>
    clauses.includes(clause) && draft[clause]?.trim() ? draft[clause] : null;
  const policy = { name, command, permissive, roles, using: written("using"), withCheck: written("withCheck") };
  const touched = draft !== (old ?? BLANK);
  // A policy for nobody does not exist: the server would read it as one for PUBLIC.
  const complete = touched && name !== "" && roles.length > 0;
  const edit: Edit = old
    ? { type: "alterPolicy", table, name: old.name, changes: changesTo(old, policy) }
    : { type: "putPolicy", table, replaces: null, policy };
  const named = roles.filter((role) => role !== null);

  const expression = (clause: "using" | "withCheck", label: string, hint: string): ReactNode =>
    clauses.includes(clause) && (
      <Field label={label} hint={hint}>
        <TextArea
          className="mono"
          rows={2}
          value={draft[clause] ?? ""}
          onChange={(event) => set({ [clause]: event.target.value })}
        />
      </Field>
    );
  return (
    <EditDialog
      title={old ? `Edit ${old.name} on ${table.name}` : `New policy on ${table.name}`}
      edits={complete ? [edit] : []}
      dirty={touched}
      waiting={
        touched || !old
          ? "The SQL appears once it has a name and someone to apply to."
          : "Only what you change is sent."
      }
    >
      <div className="fields">
        <Field label="Name">
          <Input autoFocus value={name} onChange={(event) => set({ name: event.target.value })} />
        </Field>
        <Field label="Command">
          <Select value={command} onChange={(event) => set({ command: event.target.value })}>
            {Object.keys(COMMANDS).map((option) => (
              <option key={option}>{option}</option>
            ))}
          </Select>
        </Field>
        <FieldGroup label="Kind">
          <Segmented
            label="Kind"
            options={[
              { id: "permissive", title: "Permissive" },
              { id: "restrictive", title: "Restrictive" },
            ]}
            value={permissive ? "permissive" : "restrictive"}
            onChange={(kind) => set({ permissive: kind === "permissive" })}
          />
        </FieldGroup>
      </div>
      <FieldGroup
        label="Applies to"
        hint="A row must pass one of a role’s permissive policies, and all of its restrictive ones."
      >
        <RoleList
          labels={["group", "role"]}
          value={named}
          onChange={(chosen) => set({ roles: chosen })}
          onPickPublic={() => set({ roles: [null] })}
        >
          {roles.includes(null) && <RemovableChip name="PUBLIC" onRemove={() => set({ roles: named })} />}
        </RoleList>
      </FieldGroup>
      {expression(
        "using",
        "Using",
        "Which existing rows it lets through. Give tables and functions with their schema.",
      )}
      {expression(
        "withCheck",
        "With check",
        `Which rows may be written.${clauses.includes("using") ? " Left empty, Using serves." : ""}`,
      )}
    </EditDialog>
  );
}
