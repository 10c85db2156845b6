import type { PrivilegeRow } from "../api/generated";
import type { Column } from "../components/columns";
import { ObjectLink } from "../navigation/links";
import { KindIcon } from "../objects/KindIcon";
import { useKindLabel } from "../session/session";
import { PrivilegeChips } from "./PrivilegeChips";
import { Sources } from "./Sources";

export function usePrivilegeColumns(onPick?: (row: PrivilegeRow, privilege: string) => void): Column<PrivilegeRow>[] {
  const kindLabel = useKindLabel();
  return [
    {
      id: "object",
      title: "Object",
      width: 190,
      grow: 4,
      cell: ({ object }) => (
        <>
          <KindIcon kind={object.kind} />
          <ObjectLink object={object} className="row-name" />
        </>
      ),
    },
    {
      id: "database",
      title: "Database",
      width: 84,
      grow: 1,
      drop: 2,
      cell: ({ object }) => <span className="muted name">{object.database}</span>,
    },
    {
      id: "kind",
      title: "Type",
      width: 122,
      drop: 1,
      cell: ({ object }) => <span className="muted truncate">{kindLabel(object.kind)}</span>,
    },
    {
      id: "privileges",
      title: "Privileges",
      width: 200,
      grow: 5,
      cell: (row) => <PrivilegeChips access={row.access} onPick={(privilege) => onPick?.(row, privilege)} />,
    },
    {
      id: "source",
      title: "Inherited from",
      width: 140,
      grow: 3,
      cell: ({ access }) => <Sources sources={access.sources} />,
    },
  ];
}
