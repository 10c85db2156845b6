import { useState, type ReactNode } from "react";

import { FieldGroup } from "../components/Fields";
import { EditDialog } from "../editing/EditDialog";
import type { TaskProps } from "../editing/editor";
import { RoleChoice } from "../roles/RolePicker";

export function OwnerDialog({ object, owner: current }: TaskProps<"owner">): ReactNode {
  const [owner, setOwner] = useState<string>();
  return (
    <EditDialog
      title={`Change the owner of ${object.name}`}
      description={`It is owned by ${current}.`}
      edits={owner === undefined ? [] : [{ type: "setOwner", object, owner }]}
    >
      <FieldGroup label="New owner">
        <RoleChoice label="New owner" value={owner} except={[current]} onPick={setOwner} />
      </FieldGroup>
    </EditDialog>
  );
}
