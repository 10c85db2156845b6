import { useState, type ReactNode } from "react";

import type { Level, ObjectName } from "../api/generated";
import { Checkbox, FieldGroup } from "../components/Fields";
import { Segmented } from "../components/Tabs";
import { EditDialog } from "../editing/EditDialog";
import type { TaskProps } from "../editing/editor";
import { ObjectList } from "../objects/ObjectList";
import { RoleChoice } from "../roles/RolePicker";

const LEVELS: { id: Level; title: string }[] = [
  { id: "read", title: "Read" },
  { id: "readWrite", title: "Read and write" },
  { id: "full", title: "Full" },
];

export function PresetDialog({ role: given, schema }: TaskProps<"preset">): ReactNode {
  const [role, setRole] = useState(given ?? undefined);
  const [level, setLevel] = useState<Level>("read");
  const [schemas, setSchemas] = useState<ObjectName[]>(schema ? [schema] : []);
  const [future, setFuture] = useState(true);
  return (
    <EditDialog
      title="Give access to schemas"
      description="In one step: the database, the schemas and what is in them. Nothing is taken away."
      edits={role === undefined || schemas.length === 0 ? [] : [{ type: "preset", role, level, schemas, future }]}
    >
      <div className="fields">
        <FieldGroup label="For">
          <RoleChoice label="For" value={role} onPick={setRole} />
        </FieldGroup>
        <FieldGroup label="Access">
          <Segmented label="Access" options={LEVELS} value={level} onChange={setLevel} />
        </FieldGroup>
      </div>
      <FieldGroup label="Schemas">
        <ObjectList kinds={["schema"]} value={schemas} onChange={setSchemas} />
      </FieldGroup>
      <Checkbox
        label="Also what is made there in future, by each role that creates there"
        checked={future}
        onChange={(event) => setFuture(event.target.checked)}
      />
    </EditDialog>
  );
}
