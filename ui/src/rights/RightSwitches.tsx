import "./rights.css";

import type { ReactNode } from "react";

import { call } from "../api/backend";
import type { DatabaseAccess, Recipe, Right, Rights } from "../api/generated";
import { Chip } from "../components/Chip";
import { Message } from "../components/States";
import { Switch } from "../components/Switch";
import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { plural, visible } from "../lib/text";
import { PendingMark } from "../pending/marks";
import { usePending } from "../pending/pending";
import { useSession } from "../session/session";

interface RowProps {
  name: string;
  means: string;
  right: Right;
  onChange: (on: boolean) => void;
  /** Opens what there is to choose while it is on. */
  onChoose?: () => void;
  children?: ReactNode;
}

function RightRow({ name, means, right, onChange, onChoose, children }: RowProps): ReactNode {
  const { cannotWrite, admission } = useSession().info;
  const fixed = right.fixed === null ? null : `it has this ${right.fixed}`;
  return (
    <li className="right">
      <Switch label={name} on={right.on} offBecause={cannotWrite ?? fixed} onChange={onChange} />
      <div className="row">
        <strong>{name}</strong>
        <PendingMark mark={right.pending ? "changed" : null} brief />
        <span className="muted spacer">{means}</span>
        {right.on && fixed === null && onChoose && admission === "everything" && (
          <EditButton small variant="ghost" aria-label={`Choose for ${name}`} onClick={onChoose}>
            Choose…
          </EditButton>
        )}
      </div>
      {right.on && (
        <div className="right-detail">
          {fixed !== null && (
            <p className="muted">
              <Message text={fixed} />.
            </p>
          )}
          {children}
        </div>
      )}
    </li>
  );
}

function Databases({ databases }: { databases: DatabaseAccess[] }): ReactNode {
  const open = databases.filter((database) => database.direct || database.through !== null || database.public);
  if (databases.length === 0) return null;
  return (
    <>
      <div className="row wrap inherits">
        {open.map(({ name, direct, through }) => (
          <Chip key={name} line={direct ? "solid" : "dashed"}>
            <span className="name">{visible(name)}</span>
            {!direct && (
              <span className="chip-note muted name">
                ↑ {visible(through?.replace(/^through `(.*)`$/s, "$1") ?? "PUBLIC")}
              </span>
            )}
          </Chip>
        ))}
        {open.length === 0 && <span className="muted">It cannot connect to any database.</span>}
      </div>
      {open.some((database) => !database.direct && database.through === null) && (
        <p className="muted">Through PUBLIC it can connect to databases that were not chosen.</p>
      )}
    </>
  );
}

/** Three rights, none of which brings another. */
export function RightSwitches({ user, rights }: { user: string; rights: Rights }): ReactNode {
  const edit = useEditor();
  const { attempt } = usePending();
  const stage = (recipe: Recipe): void =>
    void attempt(async () =>
      call("stage_edits", { edits: (await call("draft_edits", recipe)).edits, replacing: null }),
    );
  const choose = (type: "admin" | "login") => () => edit({ type, user });
  const scope = [
    rights.administers && `administers ${plural(rights.administers.length, "role")}`,
    rights.handsOutViewer && "hands out viewer",
    rights.endsSessions && "ends sessions",
  ]
    .filter(Boolean)
    .join(", ");
  return (
    <ul className="rights">
      <RightRow
        name="Admin"
        means="Manages roles and memberships"
        right={rights.admin}
        onChoose={choose("admin")}
        onChange={(on) => (on ? choose("admin")() : stage({ type: "admin", user, scope: null }))}
      >
        {rights.admin.fixed === null && scope !== "" && <p className="muted">It {scope}.</p>}
        {rights.reach.map((line) => (
          <p key={line}>
            <Message text={line} />.
          </p>
        ))}
      </RightRow>
      <RightRow
        name="Viewer"
        means="Sees everyone’s sessions, queries and the team’s audit trail"
        right={rights.viewer}
        onChange={(on) => stage({ type: "viewer", user, on })}
      />
      <RightRow
        name="Login"
        means="May log in to the chosen databases"
        right={rights.connector}
        onChoose={rights.databases.length > 0 ? choose("login") : undefined}
        onChange={(on) => (on ? choose("login")() : stage({ type: "connector", user, databases: null }))}
      >
        <Databases databases={rights.databases} />
      </RightRow>
    </ul>
  );
}
