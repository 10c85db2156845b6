import { useMutation } from "@tanstack/react-query";
import { Plus, X } from "lucide-react";
import type { ReactNode } from "react";
import { useFormContext, useWatch } from "react-hook-form";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import type { Edit, Remark, Review } from "../api/generated";
import { useCommand } from "../api/queries";
import { Button } from "../components/Button";
import { Chip } from "../components/Chip";
import { Dialog } from "../components/Dialog";
import { Checkbox, Field, Input } from "../components/Fields";
import { ErrorNotice } from "../components/States";
import { objectKey, sameObject } from "../lib/objects";
import { RolePicker } from "../roles/RolePicker";
import { useSession } from "../session/session";
import { editsOf, withFix, type Draft, type Grant } from "./draft";
import { GrantCard, GrantSource } from "./Grants";
import { Preview } from "./Preview";
import { Remarks } from "./Remarks";

interface RoleFormProps {
  onReview: (edits: Edit[], review: Review) => void;
  onClose: () => void;
  onDiscard: () => void;
}

export function RoleForm({ onReview, onClose, onDiscard }: RoleFormProps): ReactNode {
  const { info } = useSession();
  const { control, register, setValue, setFocus } = useFormContext<Draft>();
  const [name, description, login, inherits, grants] = useWatch({
    control,
    name: ["name", "description", "login", "inherits", "grants"],
  });
  const edits = editsOf({ name, description, login, inherits, grants });
  const live = useCommand("review_edits", { edits });

  // What is on screen may be a keystroke behind, so the review that counts is asked for afresh.
  const submit = useMutation({
    mutationFn: (wanted: Edit[]) => call("review_edits", { edits: wanted }),
    onSuccess: (review, wanted) => {
      if (review.problems.some((problem) => problem.edit === 0)) setFocus("name");
      if (review.problems.length === 0 && grants.every((grant) => grant.privileges.length > 0))
        onReview(wanted, review);
    },
  });
  const tried = !submit.isIdle;

  const about = (remarks: Remark[] | undefined, concerns: (edit: Edit | undefined) => boolean): Remark[] =>
    (remarks ?? []).filter((remark) => concerns(remark.edit === null ? undefined : edits[remark.edit]));
  const remarks = (concerns: (edit: Edit | undefined) => boolean): ReactNode => (
    <Remarks
      problems={about(live.data?.problems, concerns)}
      warnings={about(live.data?.warnings, concerns)}
      onFix={(fix) => setValue("grants", withFix(grants, fix))}
    />
  );
  const naming = (edit: Edit | undefined): boolean => edit?.type === "createRole";
  const nameError = (name !== "" || tried) && about(live.data?.problems, naming)[0]?.message;
  const replaceGrant = (old: Grant, next: Grant[]): void =>
    setValue(
      "grants",
      grants.flatMap((grant) => (grant === old ? next : [grant])),
    );
  const error = submit.error ? toAppError(submit.error) : live.error;

  return (
    <Dialog
      title="New role"
      size="large"
      onClose={onClose}
      onSubmit={() => submit.mutate(edits)}
      footer={
        <>
          <span className="muted truncate">Nothing is sent to {info.name} until you have reviewed it.</span>
          <span className="spacer" />
          <Button onClick={onDiscard}>Discard</Button>
          <Button type="submit" variant="primary">
            Review…
          </Button>
        </>
      }
    >
      <div className="new-role">
        <div className="scroll stack">
          {error && <ErrorNotice error={error} />}
          {remarks((edit) => edit === undefined)}
          <Field label="Name" error={nameError || null}>
            <Input autoFocus {...register("name")} />
          </Field>
          <Remarks problems={[]} warnings={about(live.data?.warnings, naming)} />
          <Field label="Description">
            <Input placeholder="What it is for" {...register("description")} />
          </Field>
          <div className="row">
            <Checkbox label="Can log in" {...register("login")} />
            {login && <span className="field-hint">It will be listed under Users. No password is set.</span>}
          </div>

          <section className="form-section" aria-label="Inherits">
            <h3 className="field-label">Inherits</h3>
            <div className="row wrap">
              {inherits.map((role) => (
                <Chip key={role} className="removable">
                  <span className="name">{role}</span>
                  <button
                    type="button"
                    aria-label={`Remove ${role}`}
                    onClick={() =>
                      setValue(
                        "inherits",
                        inherits.filter((other) => other !== role),
                      )
                    }
                  >
                    <X aria-hidden />
                  </button>
                </Chip>
              ))}
              <RolePicker
                labels={["group", "role"]}
                except={inherits}
                onPick={(role) => setValue("inherits", [...inherits, role])}
              >
                <Button small icon={Plus}>
                  Add a role
                </Button>
              </RolePicker>
            </div>
            {remarks((edit) => edit?.type === "assign")}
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
                {remarks((edit) => edit?.type === "grant" && sameObject(edit.object, grant.object))}
              </GrantCard>
            ))}
          </section>
        </div>
        <Preview role={name} edits={edits} review={live.error ? undefined : live.data} />
      </div>
    </Dialog>
  );
}
