import "./overview.css";

import { ShieldCheck } from "lucide-react";
import type { ReactNode } from "react";

import { usePresence } from "../activity/presence";
import { call } from "../api/backend";
import { refreshAnswers, useCommand } from "../api/queries";
import type { Draft } from "../ask/draft";
import { Button } from "../components/Button";
import { Section } from "../components/Section";
import { Banner, ErrorNotice } from "../components/States";
import { useEditor } from "../editing/editor";
import { useFindingsSummary } from "../findings/severity";
import { classes, formatCount, plural } from "../lib/text";
import type { Place } from "../navigation/history";
import { Link } from "../navigation/links";
import { useMoves } from "../navigation/navigation";
import { useSession } from "../session/session";
import { TimedLines } from "../timed/TimedLines";
import { UnreadExpiries, useUnreadExpiries } from "../timed/unread";
import { InternetReach } from "./InternetReach";
import { PeopleMap } from "./PeopleMap";
import { RecentChanges } from "./RecentChanges";
import { StartHere } from "./StartHere";

interface FigureProps {
  title: string;
  count: number | undefined;
  note?: string;
  alarming?: boolean;
  to: Partial<Place>;
}

function Figure({ title, count, note, alarming, to }: FigureProps): ReactNode {
  const { go } = useMoves();
  return (
    <button
      type="button"
      role="link"
      className={classes("figure", alarming && "alarming")}
      title={note}
      onClick={() => go({ view: "table", role: null, badge: null, ...to })}
    >
      <span className="muted truncate">{title}</span>
      <strong>{count === undefined ? "…" : formatCount(count)}</strong>
      <span className="faint truncate">{note}</span>
    </button>
  );
}

function EverydayAdminOffer(): ReactNode {
  const edit = useEditor();
  const action = (
    <span className="row">
      <Button small variant="ghost" onClick={() => void call("decline_everyday_admin", null).then(refreshAnswers)}>
        No, thanks
      </Button>
      <Button small variant="primary" onClick={() => edit({ type: "everydayAdmin" })}>
        Create one…
      </Button>
    </span>
  );
  return (
    <Banner tone="accent" icon={ShieldCheck} action={action}>
      You are this server’s only administrator, and a superuser. A lesser everyday administrator is safer for managing
      access.
    </Banner>
  );
}

export function OverviewScreen({ onAsk }: { onAsk: (draft: Draft) => void }): ReactNode {
  const unread = useUnreadExpiries();
  const { counts, snapshot } = useSession().info;
  const { go } = useMoves();
  const { data, error } = useCommand("overview", null);
  const findings = useFindingsSummary();
  const presence = usePresence();
  return (
    <div className="pane">
      <header className="pane-header">
        <h1>Overview</h1>
      </header>
      <div className="scroll parts overview">
        {error && <ErrorNotice error={error} />}
        {data?.offersEverydayAdmin && <EverydayAdminOffer />}
        {data?.internet && <InternetReach internet={data.internet} />}
        <StartHere onAsk={onAsk} />
        <div className="figures">
          <Figure title="Users" count={counts.users} to={{ section: "users" }} />
          {!snapshot && (
            <Figure
              title="Connected now"
              count={presence?.users}
              note={presence && plural(presence.sessions, "session")}
              to={{ section: "activity" }}
            />
          )}
          <Figure title="Groups" count={counts.groups} to={{ section: "groups" }} />
          <Figure title="Roles" count={counts.roles + counts.groups} note="with the groups" to={{ section: "roles" }} />
          <Figure
            title="Deepest chain"
            count={data?.depth}
            note={data?.deepest?.join(" → ")}
            to={{ section: "roles", role: data?.deepest?.[0] ?? null, roleTab: "hierarchy" }}
          />
          <Figure title="Superusers" count={data?.superusers} to={{ section: "users", badge: "superuser" }} />
          <Figure
            title="Findings"
            count={findings && findings.high + findings.medium + findings.low}
            note={findings && `${formatCount(findings.high)} high`}
            alarming={findings && findings.high > 0}
            to={{ section: "findings" }}
          />
        </div>
        <div className="overview-lists">
          <Section
            title="About to expire"
            actions={
              <Link className="overview-more" title="Timed access" follow={() => go({ section: "timed" })}>
                Show all
              </Link>
            }
          >
            <UnreadExpiries unread={unread} />
            {data && data.expiring.length > 0 && <TimedLines rows={data.expiring} />}
            {data?.expiring.length === 0 && unread?.length === 0 && <p className="muted">Nobody has timed access.</p>}
          </Section>
          {!snapshot && <RecentChanges />}
        </div>
        <PeopleMap />
      </div>
    </div>
  );
}
