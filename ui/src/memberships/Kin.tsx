import { Timer } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { Direction, ListRelatives, Relative } from "../api/generated";
import { useCommand } from "../api/queries";
import { Button } from "../components/Button";
import { Chip } from "../components/Chip";
import { ErrorNotice } from "../components/States";
import { formatCount, formatMoment, visible } from "../lib/text";
import { Link, RoleLink } from "../navigation/links";
import { useMoves } from "../navigation/navigation";
import { MARKS } from "../pending/marks";

const FIRST_CHIPS = 16;

/** Direct is solid, inherited is dashed and names its source, and what needs SET ROLE is dotted. */
export function RelativeChip({
  relative: { name, source, inherits, onlyIn, until, pending },
}: {
  relative: Relative;
}): ReactNode {
  return (
    <Chip
      line={!inherits ? "dotted" : source === null ? "solid" : "dashed"}
      data-pending={pending ?? undefined}
      title={pending ? MARKS[pending].words : inherits ? undefined : "Not inherited"}
    >
      {pending && MARKS[pending].sign}
      <RoleLink name={name} />
      {until !== null && <Timer role="img" aria-label={`Until ${formatMoment(new Date(until))}`} />}
      {source !== null && <span className="chip-note muted name">↑ {visible(source)}</span>}
      {onlyIn !== null && <span className="chip-note muted name">in {visible(onlyIn)}</span>}
    </Chip>
  );
}

export function kinOf(role: string, direction: Direction): ListRelatives {
  return { role, direction, search: "", range: { offset: 0, limit: 200 } };
}

interface KinProps {
  role: string;
  direction: Direction;
  wanted: (relative: Relative) => boolean;
  none: string;
}

/** Some of the roles above or below one, the direct ones first. ADMIN alone is no membership that people mean. */
export function Kin({ role, direction, wanted, none }: KinProps): ReactNode {
  const { data, error } = useCommand("list_relatives", kinOf(role, direction));
  const { showRole } = useMoves();
  const [unfolded, setUnfolded] = useState(false);
  if (error) return <ErrorNotice error={error} />;
  const rows = data?.rows.filter((row) => (row.inherits || row.canSet) && wanted(row)) ?? [];
  const cut = data !== undefined && data.total > data.rows.length;
  const shown = unfolded ? rows : rows.slice(0, FIRST_CHIPS);
  return (
    <div className="row wrap inherits">
      {shown.map((relative) => (
        <RelativeChip key={`${relative.name} ${relative.onlyIn ?? ""}`} relative={relative} />
      ))}
      {data && rows.length === 0 && !cut && <span className="muted">{none}</span>}
      {rows.length > FIRST_CHIPS && (
        <Button small variant="ghost" aria-expanded={unfolded} onClick={() => setUnfolded(!unfolded)}>
          {unfolded ? "Show fewer" : `Show ${formatCount(rows.length - shown.length)} more`}
        </Button>
      )}
      {cut && (
        <span className="muted">
          There may be others among{" "}
          <Link follow={() => showRole(role, direction === "up" ? "memberOf" : "members")}>
            all {formatCount(data.total)} {direction === "up" ? "memberships" : "members"}
          </Link>
          .
        </span>
      )}
    </div>
  );
}
