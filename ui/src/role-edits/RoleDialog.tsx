import { useState, type ReactNode } from "react";

import type { RoleDetail } from "../api/generated";
import { Checkbox, Field, FieldGroup, Input, TextArea } from "../components/Fields";
import { EditDialog } from "../editing/EditDialog";
import { Loaded } from "../editing/Loaded";
import { useNavigation } from "../navigation/navigation";
import { useSession } from "../session/session";
import { attributeTitles } from "./attributes";
import { describeExpiry, parseExpiry } from "./expiry";
import { changesOf, draftOf, type RoleDraft } from "./roleDraft";

function RoleForm({ detail }: { detail: RoleDetail }): ReactNode {
  const { info } = useSession();
  const { rename, connectionLimit, passwordExpiry } = info.capabilities;
  const { place, replace } = useNavigation();
  const start = draftOf(detail);
  const [draft, setDraft] = useState(start);
  const [wasOpen] = useState(place.role === start.name);
  const set = (change: Partial<RoleDraft>): void => setDraft({ ...draft, ...change });
  const { edits, errors } = changesOf(start, draft);
  const until = draft.expiry === start.expiry ? detail.passwordValidUntil : parseExpiry(draft.expiry);
  return (
    <EditDialog
      title={`Edit ${start.name}`}
      edits={edits}
      dirty={Object.keys(errors).length > 0}
      waiting="Only what you change is sent."
      onStaged={() => {
        if (wasOpen) replace({ role: draft.name });
      }}
    >
      {rename && (
        <Field label="Name">
          <Input autoFocus value={draft.name} onChange={(event) => set({ name: event.target.value })} />
        </Field>
      )}
      <Field label="Description">
        <TextArea rows={2} value={draft.description} onChange={(event) => set({ description: event.target.value })} />
      </Field>
      <FieldGroup label="Attributes, which members do not inherit">
        <div className="tick-grid">
          {attributeTitles(info).map(([attribute, title]) => (
            <Checkbox
              key={attribute}
              label={title}
              checked={draft.attributes[attribute]}
              onChange={(event) => set({ attributes: { ...draft.attributes, [attribute]: event.target.checked } })}
            />
          ))}
        </div>
      </FieldGroup>
      <div className="fields">
        {connectionLimit && (
          <Field label="Connection limit" error={errors.limit}>
            <Input
              placeholder="None"
              inputMode="numeric"
              value={draft.limit}
              onChange={(event) => set({ limit: event.target.value })}
            />
          </Field>
        )}
        {passwordExpiry && (
          <Field
            label="Password expires"
            error={errors.expiry}
            hint={draft.expiry === "" ? "As 2031-05-06, or 2031-05-06 18:00" : describeExpiry(until)}
          >
            <Input placeholder="Never" value={draft.expiry} onChange={(event) => set({ expiry: event.target.value })} />
          </Field>
        )}
      </div>
    </EditDialog>
  );
}

export function RoleDialog({ role }: { role: string }): ReactNode {
  return (
    <Loaded command="role_detail" request={{ role }}>
      {(detail) => <RoleForm detail={detail} />}
    </Loaded>
  );
}
