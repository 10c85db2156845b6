import { skipToken, useQuery } from "@tanstack/react-query";
import { ChevronRight, SearchX, TriangleAlert } from "lucide-react";
import { useState, type ReactNode } from "react";

import { call } from "../api/backend";
import type { ObjectName, TreeRow } from "../api/generated";
import { useCommand, usePaged } from "../api/queries";
import { Button } from "../components/Button";
import { Badge } from "../components/Chip";
import { Checkbox, SearchField } from "../components/Fields";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { ScreenTitles } from "../frame/ScreenTitles";
import { objectKey, sameObject } from "../lib/objects";
import { classes, formatCount, visible } from "../lib/text";
import { useMenus } from "../navigation/menus";
import { useNavigation } from "../navigation/navigation";
import { PendingMark } from "../pending/marks";
import { usePending } from "../pending/pending";
import { unreadDatabases, useKindLabel, useSession } from "../session/session";
import { KindIcon } from "./KindIcon";

const INDENT = 16;

function Entry({ row, changing, toggle }: { row: TreeRow; changing: boolean; toggle: () => void }): ReactNode {
  const kindLabel = useKindLabel();
  // Outside a schema, kinds are mixed and rare, and an icon is not enough.
  const loose = row.children === 0 && row.depth < 2 && row.object.kind !== "schema";
  return (
    <div className="tree-entry" style={{ paddingLeft: row.depth * INDENT }}>
      {row.children > 0 ? (
        <button
          type="button"
          className="twisty"
          tabIndex={-1}
          aria-label={row.expanded ? "Collapse" : "Expand"}
          onMouseDown={(event) => event.preventDefault()}
          onDoubleClick={(event) => event.stopPropagation()}
          onClick={(event) => {
            event.stopPropagation();
            toggle();
          }}
        >
          <ChevronRight aria-hidden />
        </button>
      ) : (
        <span className="twisty" />
      )}
      <KindIcon kind={row.object.kind} />
      <span
        className={classes("name", row.system && "muted")}
        title={`${kindLabel(row.object.kind)} ${row.object.name}`}
      >
        {visible(row.label)}
      </span>
      {changing && <PendingMark mark="changed" brief />}
      <span className="spacer" />
      {row.unread !== null ? (
        <Badge tone="warning" title={row.unread}>
          <TriangleAlert aria-hidden />
          unread
        </Badge>
      ) : (
        <span className="faint truncate tree-note">
          {loose ? kindLabel(row.object.kind).toLowerCase() : row.children > 0 && formatCount(row.children)}
        </span>
      )}
    </div>
  );
}

export function ObjectTree(): ReactNode {
  const { info } = useSession();
  const { place, go, replace } = useNavigation();
  const { object } = place;
  const menus = useMenus();
  const [search, setSearch] = useState("");
  const [system, setSystem] = useState(false);
  const [expanded, setExpanded] = useState<ObjectName[]>([]);

  // Arriving at an object opens the way to it, once: its branch can then be closed again.
  const { data: detail } = useQuery({
    queryKey: ["object_detail", { object }],
    queryFn: object ? () => call("object_detail", { object }) : skipToken,
  });
  const [opened, setOpened] = useState<string | null>(null);
  if (detail && objectKey(detail.object) !== opened) {
    setOpened(objectKey(detail.object));
    setExpanded([...expanded, ...detail.ancestors.filter((up) => !expanded.some((open) => sameObject(open, up)))]);
    if (detail.system) setSystem(true);
  }

  const list = usePaged("list_tree", { search, expanded, system, locate: object });

  const hasPending = usePending().pending.edits.length > 0;
  const objects = list.rows.map((row) => row.object);
  const marks = useCommand("changed_objects", { objects }, { enabled: hasPending });
  const changing = (row: TreeRow): boolean =>
    hasPending && !marks.isPlaceholderData && marks.data?.[list.rows.indexOf(row)] === true;

  // With nothing selected, the tree starts open at the database that was connected to.
  const [started, setStarted] = useState(object !== null);
  if (!started && list.response) {
    setStarted(true);
    const home = list.rows.find((row) => row.object.kind === "database" && row.object.database === info.homeDatabase);
    if (home) setExpanded([home.object]);
  }

  const toggle = (row: TreeRow): void => {
    const others = expanded.filter((open) => !sameObject(open, row.object));
    setExpanded(row.expanded ? others : [...others, row.object]);
  };
  const onKey = (key: string, row: TreeRow): boolean => {
    if (key !== "ArrowLeft" && key !== "ArrowRight") return false;
    const parent = detail?.ancestors.at(-1);
    if (row.children > 0 && row.expanded === (key === "ArrowLeft")) toggle(row);
    else if (key === "ArrowLeft" && parent) replace({ object: parent });
    return true;
  };

  return (
    <div className="pane">
      <header className="pane-header">
        <ScreenTitles of="objects" />
      </header>
      <div className="toolbar">
        <SearchField label="Filter objects" value={search} onChange={setSearch} />
        <Checkbox
          label="System"
          title="Also show the server's own objects"
          checked={system}
          onChange={(event) => setSystem(event.target.checked)}
        />
      </div>
      <VirtualTable
        label="Objects"
        list={list}
        columns={[
          {
            id: "name",
            title: "Name",
            width: 100,
            grow: 1,
            cell: (row) => <Entry row={row} changing={changing(row)} toggle={() => toggle(row)} />,
          },
        ]}
        nesting={(row) => ({ level: row.depth + 1, expanded: row.children > 0 ? row.expanded : undefined })}
        rowKey={(row) => objectKey(row.object)}
        selected={object && objectKey(object)}
        position={list.outdated ? null : list.response?.located}
        onSelect={(row, by) => (by === "pointer" ? go : replace)({ object: row.object })}
        onActivate={toggle}
        onKey={onKey}
        menu={(row) => [{ label: "Collapse all", run: () => setExpanded([]) }, menus.copyName(row.object.name)]}
        resetOn={search}
        empty={
          <EmptyState
            icon={SearchX}
            title={search === "" ? "No objects" : `No objects match “${search}”`}
            actions={search !== "" && <Button onClick={() => setSearch("")}>Clear the filter</Button>}
          >
            {unreadDatabases(info).length > 0 && "Databases that could not be read were not searched."}
          </EmptyState>
        }
      />
    </div>
  );
}
