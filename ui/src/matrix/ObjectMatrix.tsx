import { useState, type ReactNode } from "react";

import type { MatrixScope, ObjectName } from "../api/generated";
import { Checkbox, SearchField } from "../components/Fields";
import { AUDIENCES, AudienceSelect, type Audience } from "../roles/AudienceSelect";
import { MatrixPane } from "./MatrixPane";
import { useMatrix } from "./useMatrix";

/** Roles down, privileges across. */
export function ObjectMatrix({ object }: { object: ObjectName }): ReactNode {
  const [search, setSearch] = useState("");
  const [audience, setAudience] = useState<Audience>("Everyone");
  const [onlyHeld, setOnlyHeld] = useState(false);
  const scope: MatrixScope = { type: "object", object, labels: AUDIENCES[audience], search, onlyHeld };
  const list = useMatrix(scope);
  return (
    <MatrixPane scope={scope} list={list} corner="Who" grouped={false}>
      <SearchField label="Filter roles" value={search} onChange={setSearch} />
      <AudienceSelect value={audience} onChange={setAudience} />
      <Checkbox label="Only held" checked={onlyHeld} onChange={(event) => setOnlyHeld(event.target.checked)} />
    </MatrixPane>
  );
}
