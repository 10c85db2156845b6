import { useState, type ReactNode } from "react";

import type { Dependents } from "../api/generated";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Field, FieldGroup, Input } from "../components/Fields";
import { Banner, Message } from "../components/States";
import { EditDialog } from "../editing/EditDialog";
import { useCloseEditor } from "../editing/editor";
import { Loaded } from "../editing/Loaded";
import { useReview } from "../review/review";
import { RoleChoice } from "../roles/RolePicker";

const STAGES = { dependents: "What depends on it", owner: "New owner", confirm: "Confirm" };
type Stage = keyof typeof STAGES;

function DropSteps({
  role,
  dependents: { lines, members, owns },
}: {
  role: string;
  dependents: Dependents;
}): ReactNode {
  const close = useCloseEditor();
  const review = useReview();
  const stages: Stage[] = owns ? ["dependents", "owner", "confirm"] : ["dependents", "confirm"];
  const [position, setPosition] = useState(0);
  const [newOwner, setNewOwner] = useState<string>();
  const [typed, setTyped] = useState("");
  const stage = stages[position];
  const title = `Drop ${role}`;
  const progress = (
    <ol className="stages" aria-label="Steps">
      {stages.map((id) => (
        <li key={id} aria-current={id === stage ? "step" : undefined}>
          {STAGES[id]}
        </li>
      ))}
    </ol>
  );
  const newOwnerField = (
    <FieldGroup
      label={`What ${role} owns goes to`}
      hint="No data is dropped. REASSIGN OWNED hands it over, and the new owner can do anything with it."
    >
      <RoleChoice label="New owner" value={newOwner} except={[role]} onPick={setNewOwner} />
    </FieldGroup>
  );

  if (stage === "confirm") {
    return (
      <EditDialog
        title={title}
        edits={[{ type: "dropRole", role, heir: newOwner ?? null, force: members }]}
        held={typed !== role}
        submit="Review the drop…"
        danger
        onStaged={() => review({ type: "pending" })}
        after={
          <Field label={`Type ${role} to confirm`}>
            <Input autoFocus value={typed} onChange={(event) => setTyped(event.target.value)} />
          </Field>
        }
      >
        {progress}
        {owns && newOwnerField}
      </EditDialog>
    );
  }
  return (
    <Dialog
      growing
      title={title}
      onClose={close}
      onSubmit={() => setPosition(position + 1)}
      footer={
        <>
          <Button onClick={close}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={stage === "owner" && newOwner === undefined}>
            Continue
          </Button>
        </>
      }
    >
      {progress}
      {stage === "owner" ? (
        newOwnerField
      ) : lines.length === 0 ? (
        <Banner tone="good">Nothing depends on it, in any database.</Banner>
      ) : (
        <ul className="bullets sql-box selectable" aria-label={STAGES.dependents}>
          {lines.map((line, index) => (
            <li key={index}>
              <Message text={line} />
            </li>
          ))}
        </ul>
      )}
    </Dialog>
  );
}

/** First what depends on the role, then the new owner, then its name typed out. */
export function DropDialog({ role }: { role: string }): ReactNode {
  return (
    <Loaded command="role_dependents" request={{ role }}>
      {(dependents) => <DropSteps role={role} dependents={dependents} />}
    </Loaded>
  );
}
