import { Fragment, type ReactNode } from "react";

import type { ListRelatives, Relative } from "../api/generated";
import { useCommand } from "../api/queries";
import { formatCount } from "../lib/text";
import { RelativeChip } from "../memberships/Kin";
import { Link } from "../navigation/links";
import { useNavigation } from "../navigation/navigation";

const MOST_CHIPS = 6;

const GROUPS: { title: string; has: (relative: Relative) => boolean }[] = [
  { title: "Inherits", has: (relative) => relative.inherits },
  { title: "Can SET ROLE to", has: (relative) => !relative.inherits && relative.canSet },
  { title: "Member only of", has: (relative) => !relative.inherits && !relative.canSet },
];

export function nearestAbove(role: string): ListRelatives {
  return { role, direction: "up", search: "", range: { offset: 0, limit: MOST_CHIPS } };
}

/** The nearest roles above this one. */
export function Inherits({ role }: { role: string }): ReactNode {
  const { replace } = useNavigation();
  const { data } = useCommand("list_relatives", nearestAbove(role));
  const rows = data?.rows ?? [];
  return (
    <div className="row wrap inherits">
      {data?.total === 0 && <span className="muted">Inherits from no other role</span>}
      {GROUPS.filter(({ has }) => rows.some(has)).map(({ title, has }) => (
        <Fragment key={title}>
          <span className="muted">{title}</span>
          {rows.filter(has).map((relative) => (
            <RelativeChip key={`${relative.name} ${relative.onlyIn ?? ""}`} relative={relative} />
          ))}
        </Fragment>
      ))}
      {data && data.total > rows.length && (
        <Link className="muted" follow={() => replace({ roleTab: "memberOf" })}>
          and {formatCount(data.total - rows.length)} more
        </Link>
      )}
    </div>
  );
}
