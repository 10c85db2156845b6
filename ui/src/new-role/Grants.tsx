import { ChevronDown, Plus, X } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { ObjectKind, ObjectName } from "../api/generated";
import { Button, IconButton } from "../components/Button";
import { Checkbox, Select } from "../components/Fields";
import { KindIcon } from "../objects/KindIcon";
import { ObjectPicker } from "../objects/ObjectPicker";
import { useSession } from "../session/session";
import type { Grant } from "./draft";

/** Narrows by type, database and schema to one object. */
export function GrantSource({ onPick }: { onPick: (object: ObjectName) => void }): ReactNode {
  const { info } = useSession();
  const kinds = info.kinds.filter((candidate) => candidate.privileges.length > 0);
  const [chosen, setChosen] = useState<ObjectKind>("table");
  const [database, setDatabase] = useState(info.homeDatabase);
  const [schema, setSchema] = useState<string | null>(null);
  const kind = kinds.find((candidate) => candidate.kind === chosen) ?? kinds[0];
  if (!kind) return null;

  const among = { kind: kind.kind, database: kind.inDatabase ? database : null, schema: kind.inSchema ? schema : null };
  return (
    <div className="row grant-source">
      <Select aria-label="Type" value={kind.kind} onChange={(event) => setChosen(event.target.value as ObjectKind)}>
        {kinds.map((option) => (
          <option key={option.kind} value={option.kind}>
            {option.label}
          </option>
        ))}
      </Select>
      {kind.inDatabase && (
        <Select
          aria-label="Database"
          value={database}
          onChange={(event) => {
            setDatabase(event.target.value);
            setSchema(null);
          }}
        >
          {info.databases
            .filter(({ system, unread }) => !system || unread === null)
            .map(({ name, unread }) => (
              <option key={name} value={name} disabled={unread !== null}>
                {unread === null ? name : `${name} (unread)`}
              </option>
            ))}
        </Select>
      )}
      {kind.inSchema && (
        <ObjectPicker
          among={{ kind: "schema", database, schema: null }}
          onPick={(picked) => setSchema(picked.name)}
          any={{ title: "Any schema", onPick: () => setSchema(null) }}
        >
          <Button className="narrow" aria-label={`Schema: ${schema ?? "any"}`}>
            <span className="name">{schema ?? "Any schema"}</span>
            <ChevronDown className="faint" aria-hidden />
          </Button>
        </ObjectPicker>
      )}
      <ObjectPicker among={among} onPick={onPick}>
        <Button icon={Plus}>Add object</Button>
      </ObjectPicker>
    </div>
  );
}

interface GrantCardProps {
  grant: Grant;
  onChange: (grant: Grant) => void;
  onRemove: () => void;
  children: ReactNode;
}

export function GrantCard({ grant: { object, privileges }, onChange, onRemove, children }: GrantCardProps): ReactNode {
  const valid = useSession().info.kinds.find((info) => info.kind === object.kind)?.privileges ?? [];
  const tick = (privilege: string, on: boolean): void =>
    onChange({ object, privileges: valid.filter((other) => (other === privilege ? on : privileges.includes(other))) });
  return (
    <div className="grant" role="group" aria-label={object.name}>
      <div className="row">
        <KindIcon kind={object.kind} />
        <strong className="name">{object.name}</strong>
        {object.kind !== "database" && <span className="muted truncate">{object.database}</span>}
        <span className="spacer" />
        <IconButton small label={`Remove ${object.name}`} icon={X} onClick={onRemove} />
      </div>
      <div className="row wrap">
        {valid.map((privilege) => (
          <Checkbox
            key={privilege}
            label={privilege}
            checked={privileges.includes(privilege)}
            onChange={(event) => tick(privilege, event.target.checked)}
          />
        ))}
      </div>
      {children}
    </div>
  );
}
