import { SearchX } from "lucide-react";
import type { ReactNode } from "react";

import type { LastUse, LoginRow } from "../api/generated";
import { useCommand, usePaged } from "../api/queries";
import { cellText } from "../components/cellText";
import type { Column } from "../components/columns";
import { Section } from "../components/Section";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { plural } from "../lib/text";
import { Link, RoleLink } from "../navigation/links";
import { useMoves } from "../navigation/navigation";
import { EvidenceBar, Gaps, LastUsed } from "./EvidenceBar";

const COLUMNS: Column<LoginRow>[] = [
  { id: "role", title: "Login", width: 150, grow: 2, cell: (row) => <RoleLink name={row.role} /> },
  { id: "seen", title: "Last seen", width: 170, cell: (row) => <LastUsed use={row.lastUse} /> },
  {
    id: "source",
    title: "In",
    width: 150,
    cell: ({ lastUse }) => lastUse.type === "seen" && cellText(lastUse.source),
  },
  {
    id: "rules",
    title: "May sign in",
    width: 200,
    grow: 5,
    cell: ({ signIn }) =>
      signIn && signIn.length > 1 ? (
        <span className="muted truncate" title={signIn.join("\n")}>
          according to {signIn.length} lines of pg_hba.conf
        </span>
      ) : (
        cellText(signIn && (signIn[0] ?? "from nowhere"))
      ),
  },
];

export function Logins({ search }: { search: string }): ReactNode {
  const { showRole } = useMoves();
  const list = usePaged("list_logins", { search });
  return (
    <>
      <EvidenceBar />
      <VirtualTable
        label="Logins"
        list={list}
        columns={COLUMNS.filter(({ id }) => id !== "rules" || list.rows[0]?.signIn !== null)}
        rowKey={(row) => row.role}
        onActivate={(row) => showRole(row.role, "usage")}
        resetOn={search}
        empty={<EmptyState icon={SearchX} title="No login matches" />}
      />
    </>
  );
}

const indexes = new WeakMap<object, Map<string, LastUse>>();

/** For a cell of the list of users. */
export function LastSeen({ role }: { role: string }): ReactNode {
  const { data } = useCommand("last_seen", null);
  const summary = useCommand("evidence_summary", null).data;
  if (!data || !summary) return null;
  const index = indexes.get(data) ?? new Map(data);
  indexes.set(data, index);
  const use = index.get(role);
  if (use) return <LastUsed use={use} />;
  return (
    <span className="faint" title={[`Going by ${summary.period}`, ...summary.gaps].join("; ")}>
      {summary.hasSignIns ? "never seen" : "not known"}
    </span>
  );
}

/** Goes below a list with that column. */
export function LastSeenPeriod(): ReactNode {
  const { go } = useMoves();
  const { data } = useCommand("evidence_summary", null);
  if (!data?.hasSignIns) return null;
  return (
    <p className="row last-seen-period">
      <span className="muted truncate">Last seen goes by {data.period}.</span>
      {data.gaps.length > 0 && (
        <Link follow={() => go({ section: "activity", role: null })}>{plural(data.gaps.length, "gap")}</Link>
      )}
    </p>
  );
}

export function SigningIn({ user }: { user: string }): ReactNode {
  const { data } = useCommand("login_detail", { role: user });
  const summary = useCommand("evidence_summary", null).data;
  if (!data || !summary) return null;
  return (
    <Section title="Signing in">
      <div className="row wrap">
        Last seen: <LastUsed use={data.lastUse} />
        {data.lastUse.type === "never" && <span className="muted">in {summary.period}</span>}
      </div>
      {data.lastUse.type === "never" && summary.gaps.length > 0 && <Gaps gaps={summary.gaps} />}
      {data.signIn !== null && (
        <>
          <p className="muted">
            {data.signIn.length === 0
              ? "No line of pg_hba.conf lets it in."
              : "Of these lines of pg_hba.conf, the first that matches a connection decides:"}
          </p>
          <Gaps gaps={data.signIn} />
        </>
      )}
    </Section>
  );
}
