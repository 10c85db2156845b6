import { Rows3 } from "lucide-react";
import type { ReactNode } from "react";

import type { PolicyInfo, RowSecurityInfo } from "../api/generated";
import { Badge, Chip } from "../components/Chip";
import { Sql } from "../components/Sql";
import { Banner, EmptyState } from "../components/States";
import { RoleLink } from "../navigation/links";

function Clause({ title, sql }: { title: string; sql: string | null }): ReactNode {
  if (sql === null) return null;
  return (
    <>
      <span className="muted">{title}</span>
      <Sql text={sql} />
    </>
  );
}

function Policy({ policy }: { policy: PolicyInfo }): ReactNode {
  return (
    <article className="policy">
      <header className="row">
        <h3 className="name selectable">{policy.name}</h3>
        <Chip>{policy.command}</Chip>
        {policy.permissive ? (
          <Badge title="A row needs to pass one permissive policy">permissive</Badge>
        ) : (
          <Badge tone="warning" title="A row needs to pass every restrictive policy">
            restrictive
          </Badge>
        )}
      </header>
      <span className="muted">Applies to</span>
      <div className="row wrap">
        {policy.roles.map((role) => (
          <RoleLink key={JSON.stringify(role)} name={role} className="path-role" />
        ))}
      </div>
      <Clause title="Using" sql={policy.using} />
      <Clause title="With check" sql={policy.withCheck} />
    </article>
  );
}

export function PoliciesTab({ security: { enabled, forced, policies } }: { security: RowSecurityInfo }): ReactNode {
  if (!enabled && policies.length === 0) {
    return (
      <EmptyState icon={Rows3} title="Row security is off">
        Whoever can use a privilege here can use it on every row.
      </EmptyState>
    );
  }
  return (
    <div className="scroll stack">
      {enabled ? (
        <Banner tone={policies.length === 0 ? "warning" : "neutral"}>
          Row security is on{forced ? ", and forced on the owner too." : ". The owner is exempt."}
          {policies.length === 0 && " There is no policy, so those it applies to see no rows."}
        </Banner>
      ) : (
        <Banner tone="warning">Row security is off, so these policies have no effect.</Banner>
      )}
      {policies.map((policy) => (
        <Policy key={policy.name} policy={policy} />
      ))}
    </div>
  );
}
