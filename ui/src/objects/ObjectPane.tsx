import { Copy, Ellipsis, KeyRound, UserCog } from "lucide-react";
import { Fragment, type ReactNode } from "react";

import type { ObjectDetail, ObjectKind, ObjectName } from "../api/generated";
import { IconButton } from "../components/Button";
import { Badge } from "../components/Chip";
import { DropdownMenu, type MenuItem } from "../components/Menu";
import { Banner, Message } from "../components/States";
import { Tabs, type Tab } from "../components/Tabs";
import { ObjectDefaults } from "../defaults/ObjectDefaults";
import { useEditor } from "../editing/editor";
import { objectKey } from "../lib/objects";
import { copyText, visible } from "../lib/text";
import { ObjectMatrix } from "../matrix/ObjectMatrix";
import type { ObjectTab } from "../navigation/history";
import { ObjectLink, RoleLink } from "../navigation/links";
import { useNavigation } from "../navigation/navigation";
import { PendingMark } from "../pending/marks";
import { TableSecurity } from "../policies/TableSecurity";
import { useKindLabel, useSession } from "../session/session";
import { AccessTab } from "./AccessTab";
import { KindIcon } from "./KindIcon";
import { WhoTab } from "./WhoTab";

const HAS_ROWS: ObjectKind[] = [
  "table",
  "partitioned-table",
  "view",
  "materialized-view",
  "foreign-table",
  "source",
  "column",
];

function Reads({ objects }: { objects: ObjectName[] }): ReactNode {
  const kindLabel = useKindLabel();
  return (
    <ul className="scroll reads" aria-label="What it reads and calls">
      {objects.map((object) => (
        <li key={objectKey(object)} className="row">
          <KindIcon kind={object.kind} />
          <ObjectLink object={object} />
          <span className="spacer" />
          <span className="muted">{kindLabel(object.kind)}</span>
        </li>
      ))}
    </ul>
  );
}

function tabsFor(detail: ObjectDetail): Tab<ObjectTab>[] {
  const { object, rowSecurity, reads, unread } = detail;
  const key = objectKey(object);
  const tabs: Tab<ObjectTab>[] = [
    { id: "access", title: "Who has access", content: <AccessTab key={key} detail={detail} /> },
  ];
  if (HAS_ROWS.includes(object.kind)) {
    tabs.push({ id: "who", title: "Who can get at this", content: <WhoTab key={key} detail={detail} /> });
  }
  tabs.push({ id: "matrix", title: "Matrix", content: <ObjectMatrix key={key} object={object} /> });
  if (rowSecurity) {
    const content = <TableSecurity key={key} table={object} security={rowSecurity} />;
    tabs.push({ id: "policies", title: "Policies", count: rowSecurity.policies.length, content });
  }
  if (reads.length > 0)
    tabs.push({ id: "reads", title: "Reads", count: reads.length, content: <Reads objects={reads} /> });
  // An unread database's rules are unknown, which an empty list would deny.
  if (unread === null && ["system", "database", "schema"].includes(object.kind)) {
    tabs.push({ id: "defaults", title: "Defaults", content: <ObjectDefaults key={key} within={object} /> });
  }
  return tabs;
}

export function ObjectPane({ detail }: { detail: ObjectDetail }): ReactNode {
  const { place, replace } = useNavigation();
  const kindLabel = useKindLabel();
  const edit = useEditor();
  const offBecause = useSession().info.cannotWrite;
  const { object } = detail;
  const actions: MenuItem[] = [];
  if (object.kind !== "column" && object.kind !== "system") {
    const run = (): void => edit({ type: "owner", object, owner: detail.owner });
    actions.push({ label: "Change the owner…", icon: UserCog, offBecause, run });
  }
  if (object.kind === "schema") {
    const run = (): void => edit({ type: "preset", role: null, schema: object });
    actions.push({ label: "Give access to all of it…", icon: KeyRound, offBecause, run });
    const tidy = (): void => edit({ type: "oneOwner", schema: object });
    actions.push({ label: "Give all of it one owner…", icon: UserCog, offBecause, run: tidy });
  }
  actions.push({ label: "Copy name", icon: Copy, run: () => void copyText(object.name) });
  return (
    <section className="pane" aria-label={`${kindLabel(object.kind)} ${object.name}`}>
      <header className="detail-header">
        <div className="row">
          <KindIcon kind={object.kind} />
          <h2 className="name selectable">{visible(object.name)}</h2>
          <Badge>{kindLabel(object.kind).toLowerCase()}</Badge>
          {detail.system && <Badge>system</Badge>}
          <span className="spacer" />
          <DropdownMenu items={actions}>
            <IconButton label="More actions" icon={Ellipsis} />
          </DropdownMenu>
        </div>
        <div className="row wrap">
          {detail.ancestors.map((ancestor, depth) => (
            <Fragment key={objectKey(ancestor)}>
              <span className="muted">{depth === 0 ? "In" : "›"}</span>
              <ObjectLink object={ancestor} />
            </Fragment>
          ))}
          <span className="muted">{detail.ancestors.length > 0 && "· "}Owned by</span>
          <RoleLink name={detail.owner} />
          {detail.ownerWas !== null && <PendingMark mark="changed" was={detail.ownerWas} />}
          {detail.parentTable && (
            <>
              <span className="muted">· Part of</span>
              <ObjectLink object={detail.parentTable} />
            </>
          )}
          {detail.traits.map((trait) => (
            <Badge key={trait} tone="accent">
              {trait}
            </Badge>
          ))}
        </div>
        {detail.unread !== null && (
          <Banner tone="warning">
            <strong>What is inside this database is not known.</strong> <Message text={detail.unread} />
          </Banner>
        )}
      </header>
      <Tabs
        label="About the object"
        tabs={tabsFor(detail)}
        value={place.objectTab}
        onChange={(objectTab) => replace({ objectTab })}
      />
    </section>
  );
}
