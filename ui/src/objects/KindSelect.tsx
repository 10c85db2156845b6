import type { ReactNode } from "react";

import type { ObjectKind } from "../api/generated";
import { Select } from "../components/Fields";
import { useKindLabel } from "../session/session";

interface KindProps {
  kinds: ObjectKind[];
  value: ObjectKind;
  onChange: (kind: ObjectKind) => void;
}

export function KindSelect({ kinds, value, onChange }: KindProps): ReactNode {
  const kindLabel = useKindLabel();
  return (
    <Select aria-label="Type" value={value} onChange={(event) => onChange(event.target.value as ObjectKind)}>
      {kinds.map((kind) => (
        <option key={kind} value={kind}>
          {kindLabel(kind)}
        </option>
      ))}
    </Select>
  );
}
