import { ArrowUpRight, ChevronsLeftRight, ChevronsRightLeft, Focus, Users, X } from "lucide-react";
import type { ReactNode } from "react";

import type { Direction, GraphNode, Relative } from "../api/generated";
import { useCommand } from "../api/queries";
import { Button, IconButton } from "../components/Button";
import { Badge, LabelIcon } from "../components/Chip";
import { ErrorNotice } from "../components/States";
import { useProvided } from "../lib/context";
import { capitalise, formatCount, visible } from "../lib/text";
import { Link } from "../navigation/links";
import { useMoves } from "../navigation/navigation";
import { ActionsContext, type Toggles } from "./actions";

/** The rest are on the role's own page. */
const LISTED = 30;

export function SidePanel({ node, toggles }: { node: GraphNode; toggles: Toggles }): ReactNode {
  const actions = useProvided(ActionsContext);
  const detail = useCommand("role_detail", { role: node.name });
  const summary = detail.isPlaceholderData ? undefined : detail.data?.summary;
  return (
    <aside className="graph-panel" aria-label="Selected role">
      <header className="row">
        <LabelIcon label={node.label} />
        <h2 className="name" title={node.caption}>
          {visible(node.caption)}
        </h2>
        <span className="spacer" />
        <IconButton small label="Close panel" icon={X} onClick={() => actions.select(null)} />
      </header>
      <div className="scroll stack">
        <div className="row wrap">
          <Badge>{capitalise(node.label)}</Badge>
          {node.superuser && <Badge tone="warning">Superuser</Badge>}
        </div>
        {node.description && <p className="muted selectable graph-description">{node.description}</p>}
        <div className="graph-actions">
          <Button small icon={Focus} onClick={() => actions.showNeighbours(node.name)}>
            Neighbours
          </Button>
          <Button small icon={ArrowUpRight} onClick={() => actions.open(node.name)}>
            Open
          </Button>
          {toggles.users && (
            <Button small icon={Users} onClick={() => actions.toggleUsers(node)}>
              {toggles.users}
            </Button>
          )}
          {toggles.branch && (
            <Button
              small
              icon={node.collapsed ? ChevronsLeftRight : ChevronsRightLeft}
              onClick={() => actions.toggleBranch(node)}
            >
              {toggles.branch}
            </Button>
          )}
        </div>
        {detail.error && <ErrorNotice error={detail.error} />}
        <dl className="graph-facts">
          <dt>Privileges</dt>
          <dd>{summary && formatCount(summary.privileges)}</dd>
          <dt>Scope</dt>
          <dd className="truncate">{summary && (summary.scope || "none")}</dd>
          <dt>Users in effect</dt>
          <dd>{formatCount(node.usersInEffect)}</dd>
          {toggles.users !== "Show users" && node.foldedUsers > 0 && (
            <>
              <dt>Users not drawn</dt>
              <dd>{formatCount(node.foldedUsers)}</dd>
            </>
          )}
        </dl>
        <Relatives key={`up ${node.name}`} role={node.name} direction="up" />
        <Relatives key={`down ${node.name}`} role={node.name} direction="down" />
      </div>
    </aside>
  );
}

function Relatives({ role, direction }: { role: string; direction: Direction }): ReactNode {
  const { jumpTo } = useProvided(ActionsContext);
  const { showRole } = useMoves();
  const { data, error } = useCommand("list_relatives", {
    role,
    direction,
    search: "",
    range: { offset: 0, limit: LISTED },
  });
  if (error) return <ErrorNotice error={error} />;
  if (!data) return null;
  const title = direction === "up" ? "Member of" : "Members";
  return (
    <section className={`graph-relatives ${direction === "up" ? "ancestor" : "descendant"}`} aria-label={title}>
      <h3>
        {title} <span className="muted">{data.total === 0 ? "none" : formatCount(data.total)}</span>
      </h3>
      <ul>
        {data.rows.map((relative, index) => (
          <li key={index} className="row">
            <LabelIcon label={relative.label} />
            <Link title={relative.name} follow={() => jumpTo(relative.name)}>
              {relative.name}
            </Link>
            <span className="muted truncate" title={howRelated(relative)}>
              {howRelated(relative)}
            </span>
          </li>
        ))}
      </ul>
      {data.total > data.rows.length && (
        <Link className="muted" follow={() => showRole(role, direction === "up" ? "memberOf" : "members")}>
          and {formatCount(data.total - data.rows.length)} more
        </Link>
      )}
    </section>
  );
}

/** Nothing for a plain, direct membership. */
function howRelated({ inherits, canSet, source, onlyIn, grants }: Relative): string {
  const facts = [
    !inherits && (canSet ? "SET ROLE" : "no access"),
    grants.some((grant) => grant.admin) && "admin",
    source !== null && `via ${source}`,
    onlyIn !== null && `in ${onlyIn}`,
  ];
  return facts.filter(Boolean).join(", ");
}
