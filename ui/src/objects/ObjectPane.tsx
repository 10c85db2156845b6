import { Copy } from "lucide-react";
import { Fragment, type ReactNode } from "react";

import { DefaultsTable } from "../access/DefaultsTable";
import type { ObjectDetail, ObjectName } from "../api/generated";
import { IconButton } from "../components/Button";
import { Badge } from "../components/Chip";
import { Banner, Message } from "../components/States";
import { Tabs, type Tab } from "../components/Tabs";
import { objectKey } from "../lib/objects";
import { copyText } from "../lib/text";
import type { ObjectTab } from "../navigation/history";
import { ObjectLink, RoleLink } from "../navigation/links";
import { useNavigation } from "../navigation/navigation";
import { useKindLabel } from "../session/session";
import { AccessTab } from "./AccessTab";
import { KindIcon } from "./KindIcon";
import { PoliciesTab } from "./PoliciesTab";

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
  if (rowSecurity) {
    const content = <PoliciesTab security={rowSecurity} />;
    tabs.push({ id: "policies", title: "Policies", count: rowSecurity.policies.length, content });
  }
  if (reads.length > 0)
    tabs.push({ id: "reads", title: "Reads", count: reads.length, content: <Reads objects={reads} /> });
  // An unread database's rules are unknown, which an empty list would deny.
  if (unread === null && (object.kind === "database" || object.kind === "schema")) {
    tabs.push({ id: "defaults", title: "Defaults", content: <DefaultsTable key={key} within={object} /> });
  }
  return tabs;
}

export function ObjectPane({ detail }: { detail: ObjectDetail }): ReactNode {
  const { place, replace } = useNavigation();
  const kindLabel = useKindLabel();
  const { object } = detail;
  return (
    <section className="pane" aria-label={`${kindLabel(object.kind)} ${object.name}`}>
      <header className="detail-header">
        <div className="row">
          <KindIcon kind={object.kind} />
          <h2 className="name selectable">{object.name}</h2>
          <Badge>{kindLabel(object.kind).toLowerCase()}</Badge>
          {detail.system && <Badge>system</Badge>}
          <span className="spacer" />
          <IconButton label="Copy name" icon={Copy} onClick={() => void copyText(object.name)} />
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
