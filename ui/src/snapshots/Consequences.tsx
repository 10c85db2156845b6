import { Equal, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";

import type { ChangeRow, Changes, DifferenceRow, ObjectImpact, Sides, Tally } from "../api/generated";
import { usePaged } from "../api/queries";
import { Button } from "../components/Button";
import { EmptyState, Message } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { objectKey } from "../lib/objects";
import { formatCount, plural } from "../lib/text";
import { ObjectLink } from "../navigation/links";
import { useMoves } from "../navigation/navigation";
import { whoIn } from "../pending/Tallies";
import { Affected, useChoice } from "../review/Affected";
import { objectColumns } from "../review/Impact";

interface Scope {
  sides: Sides;
  change: string | null;
}

function Differences({ scope, role }: { scope: Scope; role: string }): ReactNode {
  const list = usePaged("list_differences", { ...scope, role });
  const impact = ({ object, gained, privileges }: DifferenceRow, index: number): ImpactRow => {
    return { object, gained: gained ? privileges : [], lost: gained ? [] : privileges, at: list.offset + index };
  };
  return (
    <VirtualTable<ImpactRow>
      label="What it gained and lost"
      list={{ ...list, rows: list.rows.map(impact) }}
      columns={objectColumns(role)}
      rowKey={(row) => String(row.at)}
      resetOn={role}
      empty={<EmptyState icon={Equal} title="Nothing changed for it" />}
    />
  );
}

/** An object can have several rows, one for each cause. */
type ImpactRow = ObjectImpact & { at: number };

function sum(tally: Tally, verb: "gained" | "lost"): ReactNode {
  return (
    tally.privileges > 0 && (
      <span className={verb === "gained" ? "gain" : "loss"}>
        {whoIn(tally)} {verb} {plural(tally.privileges, "privilege")}
      </span>
    )
  );
}

interface ConsequencesProps {
  sides: Sides;
  /** `null` for all of them together. */
  change: ChangeRow | null;
  all: Pick<Changes, "gaining" | "losing" | "powers" | "losses">;
  onAll: () => void;
}

/** Who gained and lost, and then what. */
export function Consequences({ sides, change, all, onAll }: ConsequencesProps): ReactNode {
  const { showRole } = useMoves();
  const choice = useChoice();
  const { search, chosen } = choice;
  const scope = { sides, change: change?.key ?? null };
  const list = usePaged("list_affected", { ...scope, search });
  const role = chosen ?? list.rows[0]?.role ?? null;
  const { gaining, losing } = change ?? all;
  const objects = list.response?.objects;
  return (
    <section className="pane" aria-label="Consequences">
      <header className="consequences-header selectable">
        <div className="row">
          <h3 className="change-text">{change ? <Message text={change.text} /> : "All changes together"}</h3>
          <span className="spacer" />
          {change && (
            <Button small variant="ghost" onClick={onAll}>
              Show all together
            </Button>
          )}
        </div>
        {change?.details.map((detail, index) => (
          <p key={index} className="muted change-detail">
            {detail}
          </p>
        ))}
        {objects && objects.total > 0 && (
          <p className="row wrap change-objects">
            {objects.rows.map((object) => (
              <ObjectLink key={objectKey(object)} object={object} />
            ))}
            {objects.total > objects.rows.length && `and ${formatCount(objects.total - objects.rows.length)} more`}
          </p>
        )}
        <p className="row change-sums">
          {sum(gaining, "gained")}
          {sum(losing, "lost")}
        </p>
      </header>
      {gaining.privileges + losing.privileges === 0 ? (
        <EmptyState
          icon={all.powers.length + all.losses.length > 0 ? TriangleAlert : Equal}
          title={
            all.powers.length > 0
              ? "See the new powers above"
              : all.losses.length > 0
                ? "See what was lost, above"
                : "Nobody gained or lost a privilege by this"
          }
        >
          What SET ROLE reaches, attributes, grant options and the rows that a policy lets through are not counted as
          privileges.
        </EmptyState>
      ) : (
        <div className="consequences">
          <Affected
            label="Who gained and lost"
            list={list}
            role={role}
            choice={choice}
            onActivate={(row) => showRole(row.role)}
          />
          <div className="pane">{role !== null && <Differences scope={scope} role={role} />}</div>
        </div>
      )}
    </section>
  );
}
