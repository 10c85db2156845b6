import { Plus } from "lucide-react";
import type { ReactNode } from "react";

import type { ObjectKind, ObjectName } from "../api/generated";
import { Button } from "../components/Button";
import { RemovableChip } from "../components/Chip";
import { objectKey, sameObject } from "../lib/objects";
import { ObjectPicker } from "./ObjectPicker";

interface ObjectListProps {
  /** There is a button for each. */
  kinds: ObjectKind[];
  /** Given, the choice is within it, and its name is not repeated. */
  database?: string;
  value: ObjectName[];
  onChange: (objects: ObjectName[]) => void;
}

export function ObjectList({ kinds, database, value, onChange }: ObjectListProps): ReactNode {
  const without = (unwanted: ObjectName): ObjectName[] => value.filter((other) => !sameObject(other, unwanted));
  return (
    <div className="row wrap">
      {value.map((chosen) => (
        <RemovableChip
          key={objectKey(chosen)}
          name={database === undefined ? `${chosen.name} in ${chosen.database ?? ""}` : chosen.name}
          onRemove={() => onChange(without(chosen))}
        />
      ))}
      {kinds.map((kind) => (
        <ObjectPicker
          key={kind}
          among={{ kind, database: database ?? null, schema: null }}
          onPick={(picked) => onChange([...without(picked), picked])}
        >
          <Button small icon={Plus}>
            Add a {kind}
          </Button>
        </ObjectPicker>
      ))}
    </div>
  );
}
