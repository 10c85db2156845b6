import { KeyRound } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { MatrixScope, ObjectKind } from "../api/generated";
import { Checkbox, SearchField } from "../components/Fields";
import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { DatabaseSelect } from "../objects/DatabaseSelect";
import { KindSelect } from "../objects/KindSelect";
import { useKindLabel, useSession } from "../session/session";
import { MatrixPane } from "./MatrixPane";
import { useMatrix } from "./useMatrix";

/** Objects down, privileges across. */
export function RoleMatrix({ role }: { role: string }): ReactNode {
  const { kinds } = useSession().info;
  const kindLabel = useKindLabel();
  const edit = useEditor();
  const [search, setSearch] = useState("");
  const [kind, setKind] = useState<ObjectKind>("table");
  const [database, setDatabase] = useState<string | null>(null);
  const [onlyHeld, setOnlyHeld] = useState(false);
  const scope: MatrixScope = { type: "role", role, kind, database, search, onlyHeld };
  const list = useMatrix(scope);
  const grouped = kinds.find((info) => info.kind === kind)?.inSchema ?? false;
  return (
    <MatrixPane scope={scope} list={list} corner={kindLabel(kind)} grouped={grouped}>
      <SearchField label="Filter objects" value={search} onChange={setSearch} />
      <DatabaseSelect value={database} onChange={setDatabase} />
      <KindSelect kinds={list.response?.kinds ?? [kind]} value={kind} onChange={setKind} />
      <Checkbox label="Only held" checked={onlyHeld} onChange={(event) => setOnlyHeld(event.target.checked)} />
      <EditButton
        icon={KeyRound}
        title="Read, read-write or full access to whole schemas"
        onClick={() => edit({ type: "preset", role })}
      >
        Preset…
      </EditButton>
    </MatrixPane>
  );
}
