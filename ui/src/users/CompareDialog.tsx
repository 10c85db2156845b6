import "./users.css";

import { Columns2, Equal } from "lucide-react";
import { useState, type ReactNode } from "react";

import { HELD_VIA } from "../access/PrivilegeChips";
import type { Aspect, ComparisonRow } from "../api/generated";
import { usePaged } from "../api/queries";
import { Button } from "../components/Button";
import { cellText } from "../components/cellText";
import { Chip, LabelIcon } from "../components/Chip";
import type { Column } from "../components/columns";
import { Dialog } from "../components/Dialog";
import { Checkbox, SearchField } from "../components/Fields";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { useCloseEditor, type TaskProps } from "../editing/editor";
import { visible } from "../lib/text";
import { RoleChoice } from "../roles/RolePicker";
import { useKindLabel } from "../session/session";

function About({ about }: { about: Aspect }): ReactNode {
  const kindLabel = useKindLabel();
  if (about.type === "attributes") return "Attributes";
  if (about.type === "role")
    return (
      <>
        <LabelIcon label={about.label} />
        <span className="name">{visible(about.name)}</span>
      </>
    );
  const { name, kind, database } = about.object;
  return (
    <>
      <span className="name">{visible(name)}</span>
      {cellText(
        kindLabel(kind).toLowerCase() + (database === null || kind === "database" ? "" : ` in ${database}`),
        "faint truncate",
      )}
    </>
  );
}

function Side({ row, side }: { row: ComparisonRow; side: "left" | "right" }): ReactNode {
  const [has, other] = side === "left" ? [row.left, row.right] : [row.right, row.left];
  const via = row[`${side}Membership`]?.via;
  if (has.length === 0)
    return (
      <span className="faint" role="img" aria-label="Nothing">
        —
      </span>
    );
  const alone = (text: string): boolean => row.differs && !other.includes(text);
  return (
    <div className="chips" title={has.join(", ")}>
      {has.map((text) =>
        alone(text) ? (
          <Chip key={text} line={via === undefined ? "solid" : HELD_VIA[via].line}>
            {text}
          </Chip>
        ) : (
          <span key={text} className="muted">
            {text}
          </span>
        ),
      )}
    </div>
  );
}

function Comparison({ left, right }: { left: string; right: string }): ReactNode {
  const [search, setSearch] = useState("");
  const [onlyDifferences, setOnlyDifferences] = useState(true);
  const filters = { left, right, onlyDifferences, search };
  const list = usePaged("compare_roles", filters);
  const columns: Column<ComparisonRow>[] = [
    { id: "about", title: "What", width: 200, grow: 1, cell: (row) => <About about={row.about} /> },
    {
      id: "left",
      title: left,
      width: 200,
      grow: 1,
      cell: (row) => <Side row={row} side="left" />,
    },
    {
      id: "right",
      title: right,
      width: 200,
      grow: 1,
      cell: (row) => <Side row={row} side="right" />,
    },
  ];
  return (
    <>
      <div className="toolbar">
        <SearchField label="Filter the comparison" value={search} onChange={setSearch} />
        <Checkbox
          label="Only differences"
          checked={onlyDifferences}
          onChange={({ target }) => setOnlyDifferences(target.checked)}
        />
      </div>
      <VirtualTable
        label="Comparison"
        list={list}
        columns={columns}
        rowKey={(row) => JSON.stringify(row.about)}
        resetOn={JSON.stringify(filters)}
        empty={
          <EmptyState
            icon={Equal}
            title={search === "" ? "They have the same access" : `Nothing matches “${search}”`}
          />
        }
      />
    </>
  );
}

export function CompareDialog({ role, other }: TaskProps<"compare">): ReactNode {
  const close = useCloseEditor();
  const [left, setLeft] = useState(role);
  const [right, setRight] = useState(other);
  return (
    <Dialog size="large" title="Compare" onClose={close} footer={<Button onClick={close}>Close</Button>}>
      <div className="toolbar compared">
        <RoleChoice label="One" value={left} onPick={setLeft} />
        <span className="muted">and</span>
        <RoleChoice
          label="The other"
          placeholder="Choose a user or role"
          except={[left]}
          value={right}
          onPick={setRight}
        />
      </div>
      <div className="pane">
        {right === undefined ? (
          <EmptyState icon={Columns2} title={`Choose whom to compare ${left} with`} />
        ) : (
          <Comparison left={left} right={right} />
        )}
      </div>
    </Dialog>
  );
}
