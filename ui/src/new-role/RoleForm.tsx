import { useState, type ReactNode } from "react";
import { useFormContext, useWatch } from "react-hook-form";

import { call } from "../api/backend";
import type { Edit, Warning } from "../api/generated";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Checkbox, Field, Input } from "../components/Fields";
import { ErrorNotice } from "../components/States";
import { usePreview } from "../editing/usePreview";
import { objectKey, sameObject } from "../lib/objects";
import { useMoves } from "../navigation/navigation";
import { usePending } from "../pending/pending";
import { Warnings } from "../review/Warnings";
import { useReview } from "../review/review";
import { PasswordField } from "../role-edits/PasswordField";
import { RoleList } from "../roles/RolePicker";
import { useSession } from "../session/session";
import { absorb, editsOf, type Draft, type Grant } from "./draft";
import { GrantCard, GrantSource } from "./Grants";
import { Preview } from "./Preview";

interface RoleFormProps {
  /** Kept apart from the draft, of which previews are made. */
  password: string;
  setPassword: (password: string) => void;
  onClose: () => void;
  onClear: () => void;
}

export function RoleForm({ password, setPassword, onClose, onClear }: RoleFormProps): ReactNode {
  const { info } = useSession();
  const { showRole } = useMoves();
  const { attempt } = usePending();
  const review = useReview();
  const { control, register, setValue, setFocus } = useFormContext<Draft>();
  const [name, description, login, inherits, grants] = useWatch({
    control,
    name: ["name", "description", "login", "inherits", "grants"],
  });
  // No part of the draft, which outlives this dialog.
  const [tried, setTried] = useState(false);
  const { edits, preview, error, fix, stage } = usePreview(editsOf({ name, description, login, inherits, grants }));

  const finish = async (reviewing: boolean): Promise<void> => {
    onClear();
    showRole(name);
    const whole = !login || password === "" || (await attempt(() => call("stage_password", { role: name, password })));
    if (whole && reviewing) review({ type: "pending" });
  };
  const submit = (reviewing: boolean): void => {
    setTried(true);
    if (grants.some((grant) => grant.privileges.length === 0)) return;
    stage((problems) => {
      if (problems.some((problem) => problem.edit === 0)) setFocus("name");
      if (problems.length === 0) void finish(reviewing);
    });
  };
  const onFix = (warning: Warning): void => {
    const absorbed = warning.fix && absorb({ name, grants }, warning.fix);
    if (absorbed) setValue("grants", absorbed);
    else fix(warning);
  };
  const grantOf = (edit: Edit | undefined): Grant | undefined =>
    grants.find((grant) => edit?.type === "grant" && edit.objects.some((object) => sameObject(object, grant.object)));

  const about = (warnings: Warning[] | undefined, concerns: (edit: Edit | undefined) => boolean): Warning[] =>
    (warnings ?? []).filter((warning) => concerns(warning.edit === null ? undefined : edits[warning.edit]));
  const warnings = (concerns: (edit: Edit | undefined) => boolean): ReactNode => (
    <Warnings
      problems={about(preview?.problems, concerns)}
      warnings={about(preview?.warnings, concerns)}
      onFix={onFix}
    />
  );
  const naming = (edit: Edit | undefined): boolean => edit?.type === "createRole";
  const nameError = (name !== "" || tried) && about(preview?.problems, naming)[0]?.message;
  const replaceGrant = (old: Grant, next: Grant[]): void =>
    setValue(
      "grants",
      grants.flatMap((grant) => (grant === old ? next : [grant])),
    );

  return (
    <Dialog
      title="New role"
      size="large"
      onClose={onClose}
      onSubmit={() => submit(true)}
      footer={
        <>
          <span className="muted truncate">Nothing is sent to {info.name} until you have reviewed it.</span>
          <span className="spacer" />
          <Button onClick={onClear}>Discard</Button>
          <Button onClick={() => submit(false)}>Add to pending</Button>
          <Button type="submit" variant="primary">
            Review…
          </Button>
        </>
      }
    >
      <div className="new-role">
        <div className="scroll stack">
          {error && <ErrorNotice error={error} />}
          {warnings((edit) => !naming(edit) && edit?.type !== "assign" && !grantOf(edit))}
          <Field label="Name" error={nameError || null}>
            <Input autoFocus {...register("name")} />
          </Field>
          <Warnings problems={[]} warnings={about(preview?.warnings, naming)} />
          <Field label="Description">
            <Input placeholder="What it is for" {...register("description")} />
          </Field>
          <div className="row">
            <Checkbox label="Can log in" {...register("login")} />
            {login && <span className="field-hint">It will be listed under Users.</span>}
          </div>
          {login && <PasswordField placeholder="None" value={password} onChange={setPassword} />}

          <section className="form-section" aria-label="Inherits">
            <h3 className="field-label">Inherits</h3>
            <RoleList labels={["group", "role"]} value={inherits} onChange={(roles) => setValue("inherits", roles)} />
            {warnings((edit) => edit?.type === "assign")}
          </section>

          <section className="form-section" aria-label="Privileges of its own">
            <h3 className="field-label">Privileges of its own</h3>
            <GrantSource
              onPick={(object) => {
                if (grants.some((grant) => sameObject(grant.object, object))) return;
                setValue("grants", [{ object, privileges: [] }, ...grants]);
              }}
            />
            {grants.map((grant) => (
              <GrantCard
                key={objectKey(grant.object)}
                grant={grant}
                onChange={(next) => replaceGrant(grant, [next])}
                onRemove={() => replaceGrant(grant, [])}
              >
                {tried && grant.privileges.length === 0 && (
                  <p className="field-error" role="alert">
                    Tick a privilege, or remove this object.
                  </p>
                )}
                {warnings((edit) => grantOf(edit) === grant)}
              </GrantCard>
            ))}
          </section>
        </div>
        <Preview role={name} edits={edits} transactions={preview?.transactions ?? []} />
      </div>
    </Dialog>
  );
}
