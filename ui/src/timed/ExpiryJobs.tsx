import { CircleCheck, CircleDashed } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { Sighting, TeamInfo } from "../api/generated";
import { useCommand } from "../api/queries";
import { SLOWLY } from "../audit/sources";
import { CopyButton } from "../components/Button";
import { Badge } from "../components/Chip";
import { Select } from "../components/Fields";
import { Banner, ErrorNotice, Message } from "../components/States";
import { EditButton } from "../editing/EditButton";
import { useReview } from "../review/review";
import { useSession } from "../session/session";
import { age, useNow } from "../snapshots/time";
import { UnreadExpiries } from "./unread";

const CRON = "SELECT cron.schedule('grantree-expire', '* * * * *', 'SELECT * FROM grantree.expire()');";

interface JobProps {
  title: string;
  active: boolean;
  /** What to say when it is active, and when it is not. */
  words?: [string, string];
  children: ReactNode;
}

function Job({ title, active, words = ["ran recently", "no recent run"], children }: JobProps): ReactNode {
  return (
    <li className="expiry-job">
      <div className="row">
        <strong className="truncate">{title}</strong>
        <span className="spacer" />
        <Badge tone={active ? "good" : "neutral"}>
          {active ? <CircleCheck aria-hidden /> : <CircleDashed aria-hidden />}
          {words[active ? 0 : 1]}
        </Badge>
      </div>
      {children}
    </li>
  );
}

function Seen({ sighting, children }: { sighting: Sighting | null; children: ReactNode }): ReactNode {
  const now = useNow();
  return (
    <p className="muted">
      {sighting
        ? `Last ran ${age(sighting.time, now)}, ${sighting.by === null ? "on this computer" : `as ${sighting.by}`}.`
        : children}
    </p>
  );
}

function TeamSchema({ team }: { team: TeamInfo | null }): ReactNode {
  const { databases, homeDatabase } = useSession().info;
  const review = useReview();
  const [database, setDatabase] = useState(homeDatabase);
  if (team) {
    const remove = (
      <EditButton small onClick={() => review({ type: "alone", edits: [{ type: "removeTeamSchema" }] })}>
        Remove…
      </EditButton>
    );
    const where = `the team schema in \`${team.database}\``;
    return (
      <Banner tone={team.problem === null ? "neutral" : "warning"} action={remove}>
        <Message
          text={
            team.problem === null
              ? `dates and the audit trail are shared through ${where}.`
              : `${where} is not used, so new dates stay on this computer: ${team.problem}.`
          }
        />
      </Banner>
    );
  }
  const install = (
    <span className="row">
      <Select
        aria-label="Database for the team schema"
        value={database}
        onChange={({ target }) => setDatabase(target.value)}
      >
        {databases
          .filter(({ unread, system }) => unread === null && !system)
          .map(({ name }) => (
            <option key={name}>{name}</option>
          ))}
      </Select>
      <EditButton onClick={() => review({ type: "alone", edits: [{ type: "installTeamSchema", database }] })}>
        Install the team schema…
      </EditButton>
    </span>
  );
  return (
    <Banner action={install}>
      Dates and the audit trail are on this computer only. The team schema shares them with other administrators.
    </Banner>
  );
}

/** What ends memberships on time, since the server does not. */
export function ExpiryJobs(): ReactNode {
  const { capabilities } = useSession().info;
  const { data, error } = useCommand("expiry_routes", null, { every: SLOWLY });
  if (error) return <ErrorNotice error={error} />;
  if (!data) return null;
  const shared = data.team !== null && data.team.problem === null;
  return (
    <>
      <UnreadExpiries unread={data.unread} />
      <ul className="expiry-jobs" aria-label="Expiry jobs">
        <Job title="This window" words={["on", "off"]} active={data.windowOff === null}>
          <p className="muted">
            {data.windowOff === null ? "Ends each on time while it is open." : <Message text={`${data.windowOff}.`} />}
          </p>
        </Job>
        <Job title="A scheduler" active={data.command?.fresh === true}>
          <Seen sighting={data.command}>
            Have cron run <code>grantree expire SOURCE --apply</code>.
          </Seen>
        </Job>
        {capabilities.teamSchema && (
          <Job title="pg_cron" active={data.function?.fresh === true}>
            <Seen sighting={data.function}>
              {shared ? <CopyButton text={CRON}>Copy the SQL that schedules it</CopyButton> : "Needs the team schema."}
            </Seen>
          </Job>
        )}
      </ul>
      {capabilities.teamSchema && <TeamSchema team={data.team} />}
    </>
  );
}
