import { Check, Minus } from "lucide-react";
import { Fragment, type ReactNode } from "react";

import type { Attributes, RoleDetail } from "../api/generated";
import { formatCount } from "../lib/text";
import { useSession } from "../session/session";

function expiry(validUntil: string | null): string {
  if (validUntil === null || validUntil === "infinity") return "Never";
  if (validUntil === "-infinity") return "Expired";
  const moment = new Date(validUntil);
  if (Number.isNaN(moment.getTime())) return validUntil;
  const written = moment.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "long" });
  return moment < new Date() ? `${written} (expired)` : written;
}

export function AttributesTab({ detail }: { detail: RoleDetail }): ReactNode {
  const { membershipOptions } = useSession().info;
  const flags: [keyof Attributes, string][] = [
    ["login", "Can log in"],
    ["superuser", "Superuser"],
    ["createRole", "Can create roles"],
    ["createDatabase", "Can create databases"],
    ["replication", "Can replicate"],
    ["bypassRowSecurity", "Bypasses row security"],
    ["inherit", membershipOptions ? "New memberships inherit" : "Inherits from its roles"],
  ];
  return (
    <div className="scroll selectable">
      <h3 className="section-title">Attributes, which members do not inherit</h3>
      <dl className="facts">
        {flags.map(([flag, title]) => (
          <Fragment key={flag}>
            <dt>{title}</dt>
            <dd className={detail.attributes[flag] ? undefined : "muted"}>
              {detail.attributes[flag] ? <Check aria-hidden /> : <Minus aria-hidden />}
              {detail.attributes[flag] ? "Yes" : "No"}
            </dd>
          </Fragment>
        ))}
        <dt>Connection limit</dt>
        <dd>{detail.connectionLimit === null ? "None" : formatCount(detail.connectionLimit)}</dd>
        <dt>Password expires</dt>
        <dd>{expiry(detail.passwordValidUntil)}</dd>
      </dl>
      <h3 className="section-title">Settings, applied when it logs in</h3>
      <dl className="facts">
        {detail.settings.length === 0 && <dt className="muted">None</dt>}
        {detail.settings.map(({ database, name, value }) => (
          <Fragment key={JSON.stringify([database, name])}>
            <dt className="mono">{name}</dt>
            <dd>
              <code>{value}</code>
              {database !== null && <span className="muted">in {database}</span>}
            </dd>
          </Fragment>
        ))}
      </dl>
    </div>
  );
}
