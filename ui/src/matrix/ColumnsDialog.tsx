import { Pencil } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { ColumnGrants, ColumnPrivilege, Edit } from "../api/generated";
import { FieldGroup } from "../components/Fields";
import { Banner } from "../components/States";
import { Segmented } from "../components/Tabs";
import { Ticks } from "../components/Ticks";
import { EditDialog } from "../editing/EditDialog";
import type { TaskProps } from "../editing/editor";
import { Loaded } from "../editing/Loaded";
import { originWords } from "./cells";
import { choiceOf, columnEdits, withReach, type ColumnChoice, type Reach } from "./columnChoice";

const REACHES: { id: Reach; title: string }[] = [
  { id: "none", title: "No column" },
  { id: "only", title: "Only these" },
  { id: "except", title: "Every column but these" },
  { id: "whole", title: "The whole table" },
];

const HINTS: Record<Reach, string | null> = {
  none: null,
  only: "Columns added later are not covered.",
  except: "The rest are granted by name, so columns added later are not covered.",
  whole: "Columns added later are covered too.",
};

function ColumnsForm({
  role,
  table,
  grants: { columns, privileges },
}: TaskProps<"columns"> & { grants: ColumnGrants }): ReactNode {
  const [shown, setShown] = useState(0);
  const [choices, setChoices] = useState<Record<string, ColumnChoice>>({});
  const choiceFor = (now: ColumnPrivilege): ColumnChoice => choices[now.privilege] ?? choiceOf(now);
  const editsFor = (now: ColumnPrivilege): Edit[] => columnEdits(role, table, columns, now, choiceFor(now));
  const current = privileges[shown];
  const fields = (now: ColumnPrivilege): ReactNode => {
    const choice = choiceFor(now);
    const choose = (next: ColumnChoice): void => setChoices({ ...choices, [now.privilege]: next });
    return (
      <>
        <FieldGroup label="Privilege">
          <Segmented
            label="Privilege"
            options={privileges.map((other) => ({
              id: other.privilege,
              title: other.privilege,
              icon: editsFor(other).length > 0 ? Pencil : undefined,
            }))}
            value={now.privilege}
            onChange={(id) => setShown(privileges.findIndex(({ privilege }) => privilege === id))}
          />
        </FieldGroup>
        <FieldGroup label="Is granted on" hint={HINTS[choice.reach]}>
          <Segmented
            label="Is granted on"
            options={REACHES}
            value={choice.reach}
            onChange={(reach) => choose(withReach(choice, reach, columns))}
          />
          {(choice.reach === "only" || choice.reach === "except") && (
            <Ticks
              className="tick-grid long"
              options={columns}
              value={choice.ticked}
              onChange={(ticked) => choose({ ...choice, ticked })}
            />
          )}
        </FieldGroup>
        {now.inherited && (
          <Banner tone="warning">
            {now.privilege} on the whole table is also {originWords(now.inherited)}, so narrowing this grant takes
            nothing away.
          </Banner>
        )}
      </>
    );
  };
  return (
    <EditDialog
      title={`Columns of ${table.name} for ${role ?? "PUBLIC"}`}
      edits={privileges.flatMap(editsFor)}
      waiting="Only what you change is sent."
    >
      {current && fields(current)}
    </EditDialog>
  );
}

export function ColumnsDialog({ role, table }: TaskProps<"columns">): ReactNode {
  return (
    <Loaded command="list_column_grants" request={{ role, table }}>
      {(grants) => <ColumnsForm role={role} table={table} grants={grants} />}
    </Loaded>
  );
}
