import "../evidence/evidence.css";

import { useMutation, useQueries, useQuery } from "@tanstack/react-query";
import { useEffect, useState, type ReactNode } from "react";

import { call } from "../api/backend";
import { toAppError, type CommandError } from "../api/errors";
import type { SavedConnection, ServerReview } from "../api/generated";
import { useCommand } from "../api/queries";
import { Button } from "../components/Button";
import { cellText } from "../components/cellText";
import { Badge, LabelIcon } from "../components/Chip";
import { Dialog } from "../components/Dialog";
import { Field, Input } from "../components/Fields";
import { Sql } from "../components/Sql";
import { Banner, ErrorNotice, Spinner } from "../components/States";
import { Gaps } from "../evidence/EvidenceBar";
import { plural, visible } from "../lib/text";
import { LinksEnabled } from "../navigation/links";
import { Warnings } from "../review/Warnings";

const MOST_LISTED = 20;

interface CardProps {
  saved: SavedConnection;
  busy: boolean;
  children: ReactNode;
}

function Card({ saved: { form }, busy, children }: CardProps): ReactNode {
  return (
    <section className="server-card" aria-label={form.name}>
      <div className="row">
        <strong className="name">{visible(form.name)}</strong>
        {form.production && <Badge tone="danger">production</Badge>}
        {busy && <Spinner />}
      </div>
      {children}
    </section>
  );
}

interface OffboardingProps {
  saved: SavedConnection;
  user: string;
  reason: string;
  /** Grows each time that Apply is pressed. */
  round: number;
}

function Offboarding({ saved, user, reason, round }: OffboardingProps): ReactNode {
  const [typed, setTyped] = useState("");
  const request = { connectionId: saved.id, user, endSessions: true };
  // Nothing but Review again may replace the review that is on screen.
  const { data, error, isFetching, refetch } = useQuery<ServerReview, CommandError>({
    queryKey: ["review_on_server", request],
    queryFn: () => call("review_on_server", request),
    staleTime: "static",
    gcTime: 0,
  });
  const apply = useMutation({
    mutationFn: (digest: string) =>
      call("apply_on_server", {
        connectionId: saved.id,
        apply: { digest, reason: reason.trim() || null, confirmation: typed || null },
      }),
  });
  // Only a review that was there when Apply was pressed is applied.
  const [handled, setHandled] = useState(round);
  const [due, setDue] = useState<{ digest: string } | null>(null);
  const done = apply.data?.outcome === "applied";
  if (round !== handled) {
    setHandled(round);
    if (data && !done && !isFetching && data.review.transactions.length > 0) setDue({ digest: data.review.digest });
  }
  const { mutate } = apply;
  useEffect(() => {
    if (due) mutate(due.digest);
  }, [due, mutate]);
  const failure = error ?? apply.data?.error ?? (apply.error && toAppError(apply.error));
  const again = (): void => {
    apply.reset();
    void refetch();
  };
  return (
    <Card saved={saved} busy={isFetching || apply.isPending}>
      {failure && (
        <ErrorNotice
          error={failure}
          action={
            <Button small onClick={again}>
              Review again
            </Button>
          }
        />
      )}
      {done && <Banner tone="good">Applied and verified. Its audit trail can undo it.</Banner>}
      {data && !done && (
        <>
          <Warnings problems={data.review.problems} warnings={data.review.warnings} />
          <Gaps gaps={[...data.notes, ...data.review.evidence]} />
          <div className="sql-box">
            {data.review.transactions.length > 0 ? (
              <Sql text={data.review.script} />
            ) : (
              <p className="muted">There is nothing to send.</p>
            )}
          </div>
          {data.review.confirmation !== null && (
            <Field label={`Type ${data.review.confirmation} to confirm`}>
              <Input value={typed} onChange={({ target }) => setTyped(target.value)} />
            </Field>
          )}
        </>
      )}
    </Card>
  );
}

/** Each connection is asked by itself, so one that is down holds up no other. */
export function AcrossDialog({ onClose }: { onClose: () => void }): ReactNode {
  const all = useCommand("list_connections", null).data?.connections ?? [];
  const [typed, setTyped] = useState("");
  const [text, setText] = useState("");
  const [leaver, setLeaver] = useState<string | null>(null);
  const [reason, setReason] = useState("");
  const [round, setRound] = useState(0);
  const answers = useQueries({
    queries: all.map(({ id }) => ({
      queryKey: ["find_on_server", id, text],
      queryFn: () => call("find_on_server", { connectionId: id, text, exactly: false }),
      enabled: text !== "",
      staleTime: "static" as const,
      gcTime: 0,
    })),
  });
  useEffect(() => {
    return () => void call("close_other_servers", null);
  }, []);
  const having = (role: string): SavedConnection[] =>
    all.filter((_, at) => answers[at]?.data?.some((found) => found.role === role));
  const cards = all.map((saved, at) => {
    const answer = answers[at];
    if (!answer || text === "") return null;
    if (leaver !== null && answer.data)
      return (
        having(leaver).includes(saved) && (
          <Offboarding key={saved.id} saved={saved} user={leaver} reason={reason} round={round} />
        )
      );
    return (
      <Card key={saved.id} saved={saved} busy={answer.isPending}>
        {answer.error && <ErrorNotice error={toAppError(answer.error)} />}
        {answer.data?.length === 0 && <p className="muted">No role matches.</p>}
        {answer.data?.slice(0, MOST_LISTED).map((found) => (
          <div key={found.role} className="row">
            <LabelIcon label={found.label} />
            <span className="name">{visible(found.role)}</span>
            {found.superuser && <Badge tone="warning">superuser</Badge>}
            {found.label === "user" && !found.canLogIn && <Badge>disabled</Badge>}
            {cellText([plural(found.privileges, "privilege"), ...found.memberOf].join(" · "))}
            <span className="spacer" />
            {found.label === "user" && (
              <Button small onClick={() => setLeaver(found.role)}>
                Offboard everywhere…
              </Button>
            )}
          </div>
        ))}
        {answer.data && answer.data.length > MOST_LISTED && (
          <p className="muted">And {answer.data.length - MOST_LISTED} more. Type more of the name.</p>
        )}
      </Card>
    );
  });
  return (
    <Dialog
      growing
      title={leaver === null ? "Find a role on all connections" : `Offboard ${leaver} everywhere`}
      description={leaver !== null && "On each server it is disabled, loses its access, and has its sessions ended."}
      onClose={onClose}
      onSubmit={() => leaver === null && setText(typed.trim())}
      footer={
        <>
          <Button onClick={onClose}>Close</Button>
          {leaver === null ? (
            <Button key="search" type="submit" variant="primary">
              Search
            </Button>
          ) : (
            <Button key="apply" variant="danger" onClick={({ detail }) => detail < 2 && setRound(round + 1)}>
              Apply on {plural(having(leaver).length, "connection")}
            </Button>
          )}
        </>
      }
    >
      {leaver === null ? (
        <Field label="Name or description" hint={`Each of the ${plural(all.length, "saved connection")} is read.`}>
          <Input autoFocus value={typed} onChange={({ target }) => setTyped(target.value)} />
        </Field>
      ) : (
        <Field label="Reason">
          <Input
            placeholder="Optional; kept in each audit trail"
            value={reason}
            onChange={({ target }) => setReason(target.value)}
          />
        </Field>
      )}
      <LinksEnabled value={false}>{cards}</LinksEnabled>
    </Dialog>
  );
}
