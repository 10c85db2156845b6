import { useState, type ReactElement, type ReactNode } from "react";

import type { ListObjects, ObjectKind, ObjectName } from "../api/generated";
import { useCommand } from "../api/queries";
import { CommandList, type Option } from "../components/CommandList";
import { Picker, PICKER_RANGE, pickerNote } from "../components/Picker";
import { objectKey } from "../lib/objects";
import { visible } from "../lib/text";
import { KindIcon } from "./KindIcon";

const OTHER_DATA: ObjectKind[] = ["view", "materialized-view", "foreign-table", "source", "column"];

export function objectOption(object: ObjectName, run: () => void): Option {
  const content = (
    <>
      <KindIcon kind={object.kind} />
      <span className="name">{visible(object.name)}</span>
      <span className="spacer" />
      {object.kind !== "database" && <span className="muted truncate">{object.database}</span>}
    </>
  );
  return { key: objectKey(object), content, run };
}

interface Choice {
  among: Pick<ListObjects, "kind" | "database" | "schema">;
  /** A search also finds views and columns. */
  anyData?: boolean;
  onPick: (object: ObjectName) => void;
  /** An option that stands for no object in particular. */
  any?: { title: string; onPick: () => void };
}

function Objects({ among, anyData = false, onPick, any, close }: Choice & { close: () => void }): ReactNode {
  const [search, setSearch] = useState("");
  const { data, error, isFetching } = useCommand("list_objects", { ...among, search, range: PICKER_RANGE });
  const looksFurther = anyData && search.trim() !== "";
  const further = useCommand("find", { text: search }, { enabled: looksFurther });
  const others = (looksFurther ? (further.data?.objects ?? []) : []).filter(({ kind }) => OTHER_DATA.includes(kind));
  const andClose = (pick: () => void) => () => {
    pick();
    close();
  };
  const options = [...(data?.rows ?? []), ...others].map((object) =>
    objectOption(
      object,
      andClose(() => onPick(object)),
    ),
  );
  if (any && search === "") options.unshift({ key: "any", content: any.title, run: andClose(any.onPick) });
  return (
    <CommandList
      label="Search by name"
      search={search}
      onSearch={setSearch}
      groups={[{ options }]}
      outdated={isFetching || further.isFetching}
      note={pickerNote(error, data?.total ?? 0)}
    />
  );
}

export function ObjectPicker({ children, ...choice }: Choice & { children: ReactElement }): ReactNode {
  return <Picker trigger={children}>{(close) => <Objects {...choice} close={close} />}</Picker>;
}
