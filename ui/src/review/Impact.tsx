import { CircleHelp, Equal, TriangleAlert } from "lucide-react";
import { useRef, type ReactNode } from "react";

import { chipsThatFit } from "../access/fit";
import type { ObjectImpact, Review, Tally } from "../api/generated";
import { usePaged } from "../api/queries";
import { Chip } from "../components/Chip";
import type { Column } from "../components/columns";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { objectKey } from "../lib/objects";
import { classes, plural, visible } from "../lib/text";
import { useWidth } from "../lib/useWidth";
import { ObjectLink } from "../navigation/links";
import { KindIcon } from "../objects/KindIcon";
import { MARKS } from "../pending/marks";
import { whoIn } from "../pending/Tallies";
import { Affected, useChoice } from "./Affected";
import { beyondPrivileges } from "./Outcome";

function Changes({ impact: { gained, lost } }: { impact: ObjectImpact }): ReactNode {
  const changes = [
    ...lost.map((name) => ({ mark: "removed", text: `${MARKS.removed.sign} ${name}` })),
    ...gained.map((name) => ({ mark: "added", text: `${MARKS.added.sign} ${name}` })),
  ];
  const cell = useRef<HTMLDivElement>(null);
  const texts = changes.map(({ text }) => text);
  const count = chipsThatFit(texts, useWidth(cell, "impact chips"));
  return (
    <div className="chips" ref={cell} title={texts.join("\n")}>
      {changes.slice(0, count).map(({ mark, text }) => (
        <Chip key={text} data-pending={mark}>
          {text}
        </Chip>
      ))}
      {changes.length > count && <span className="muted remark">+{changes.length - count}</span>}
    </div>
  );
}

export function objectColumns(role: string): Column<ObjectImpact>[] {
  return [
    {
      id: "object",
      title: `For ${role}`,
      width: 150,
      grow: 5,
      cell: ({ object }) => (
        <>
          <KindIcon kind={object.kind} />
          <ObjectLink object={object} />
          {object.kind !== "database" && <span className="faint impact-database name">{visible(object.database)}</span>}
        </>
      ),
    },
    { id: "changes", title: "Privileges", width: 150, grow: 5, cell: (row) => <Changes impact={row} /> },
  ];
}

function ObjectImpacts({ role }: { role: string }): ReactNode {
  const list = usePaged("list_role_impact", { role });
  return (
    <VirtualTable
      label="What it gains and loses"
      list={list}
      columns={objectColumns(role)}
      rowKey={(row) => objectKey(row.object)}
      resetOn={role}
      empty={<EmptyState icon={Equal} title="Nothing changes for it" />}
    />
  );
}

function Total({ tally, verb }: { tally: Tally; verb: "gain" | "lose" }): ReactNode {
  const count = tally.users + tally.roles;
  return (
    <div className="impact-total" data-pending={count === 0 ? undefined : verb === "gain" ? "added" : "removed"}>
      <strong className={classes(count === 0 && "muted")}>
        {whoIn(tally) || "Nobody"} {count > 1 ? verb : `${verb}s`}
      </strong>
      <span className="muted">{count === 0 ? "any privilege" : `${plural(tally.privileges, "privilege")} in all`}</span>
    </div>
  );
}

/** In sum, then role by role, then object by object. */
export function Impact({ review }: { review: Review }): ReactNode {
  return (
    <section className="pane impact" aria-label="Impact">
      {review.problems.length > 0 ? (
        <EmptyState icon={CircleHelp} title="Who gains and loses is not known">
          It is worked out once there is no problem.
        </EmptyState>
      ) : (
        <KnownImpact review={review} />
      )}
    </section>
  );
}

function KnownImpact({ review: { gaining, losing, warnings } }: { review: Review }): ReactNode {
  const beyond = beyondPrivileges(warnings);
  const choice = useChoice();
  const { search, chosen } = choice;
  const list = usePaged("list_impact", { search });
  const role = chosen ?? list.rows[0]?.role ?? null;
  const anyone = whoIn(gaining) !== "" || whoIn(losing) !== "";
  if (!anyone && beyond.length > 0) {
    return (
      <EmptyState icon={TriangleAlert} title={beyond.join(" · ")}>
        The warnings above say who, and how.
      </EmptyState>
    );
  }
  const shown = (tally: Tally): boolean => beyond.length === 0 || whoIn(tally) !== "";
  return (
    <>
      <div className="fields impact-totals">
        {shown(gaining) && <Total tally={gaining} verb="gain" />}
        {shown(losing) && <Total tally={losing} verb="lose" />}
        {beyond.map((words) => (
          <div key={words} className="impact-total" data-pending="removed">
            <strong>{words}</strong>
            <span className="muted">see the warnings</span>
          </div>
        ))}
      </div>
      {anyone ? (
        <>
          <Affected label="Who gains and loses" list={list} role={role} choice={choice} />
          <div className="pane impact-objects">{role !== null && <ObjectImpacts role={role} />}</div>
        </>
      ) : (
        <EmptyState icon={Equal} title="Everyone keeps the privileges that they hold">
          Attributes, passwords and the rows that a policy lets through are not counted here.
        </EmptyState>
      )}
    </>
  );
}
