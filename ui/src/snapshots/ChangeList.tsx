import { Equal, SearchX } from "lucide-react";
import { useEffect, useState, type ReactNode } from "react";

import type { ChangeRow, Changes, Shift, Sides, Tally, Topic } from "../api/generated";
import { usePaged } from "../api/queries";
import { Button } from "../components/Button";
import type { Column } from "../components/columns";
import { SearchField, Select } from "../components/Fields";
import { Split } from "../components/Split";
import { Banner, EmptyState, Message } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { formatCount, plural, visible } from "../lib/text";
import { MARKS } from "../pending/marks";
import { Tallies, whoIn } from "../pending/Tallies";
import { Consequences } from "./Consequences";
import { NewPowers } from "./NewPowers";
import { reloadRecent } from "./WelcomeSnapshots";

const MOST_UNKNOWNS = 3;

const TOPICS: Record<Topic, string> = {
  role: "Roles",
  membership: "Memberships",
  grant: "Grants",
  owner: "Owners",
  policy: "Policies",
  default: "Default privileges",
  object: "Objects",
  server: "The server",
};

const SHIFTS = { added: "added", removed: "removed", altered: "changed" } as const satisfies Record<Shift, string>;

function reach(tally: Tally, mark: "added" | "removed"): ReactNode {
  if (tally.privileges === 0) return null;
  const title = `${plural(tally.privileges, "privilege")} ${mark === "added" ? "gained" : "lost"} by ${whoIn(tally)}`;
  return (
    <span className={mark === "added" ? "gain" : "loss"} title={title}>
      {MARKS[mark].sign + formatCount(tally.privileges)}
    </span>
  );
}

const COLUMNS: Column<ChangeRow>[] = [
  {
    id: "change",
    title: "Change",
    width: 280,
    grow: 1,
    cell: ({ shift, text, details }) => (
      <>
        <span className="pending-mark brief" data-pending={SHIFTS[shift]} role="img" aria-label={shift}>
          {MARKS[SHIFTS[shift]].sign}
        </span>
        <span className="truncate change-text" title={[text, ...details].join("\n").replaceAll("`", "")}>
          <Message text={text} />
        </span>
      </>
    ),
  },
  {
    id: "database",
    title: "Database",
    width: 100,
    drop: 1,
    cell: ({ database }) => <span className="name muted">{visible(database)}</span>,
  },
  { id: "gained", title: "Gained", width: 76, numeric: true, cell: (row) => reach(row.gaining, "added") },
  { id: "lost", title: "Lost", width: 76, numeric: true, cell: (row) => reach(row.losing, "removed") },
];

function Caveats({
  changes: { notCompared, differentServers, backwards, powers, losses },
}: {
  changes: Changes;
}): ReactNode {
  return (
    <>
      {backwards && (
        <Banner flush tone="warning">
          From is later than To, so what was gained over time shows as lost. Swap the two to read it forwards.
        </Banner>
      )}
      <NewPowers powers={powers} losses={losses} />
      {differentServers && <Banner flush>These are two servers. Roles and objects are matched by name.</Banner>}
      {notCompared.length > 0 && (
        <Banner flush tone="warning">
          <strong>Not compared</strong>
          {notCompared.slice(0, MOST_UNKNOWNS).map((unknown) => (
            <p key={unknown}>
              <Message text={unknown} />
            </p>
          ))}
          {notCompared.length > MOST_UNKNOWNS && `and ${formatCount(notCompared.length - MOST_UNKNOWNS)} more`}
        </Banner>
      )}
    </>
  );
}

/** One line for each thing that was done. Below, who is affected by the chosen one, or by all of them. */
export function ChangeList({ sides }: { sides: Sides }): ReactNode {
  const [search, setSearch] = useState("");
  const [topic, setTopic] = useState<Topic | null>(null);
  const [chosen, setChosen] = useState<ChangeRow | null>(null);
  const list = usePaged("list_changes", { sides, search, topic });
  const changes = list.error ? undefined : list.response;
  const loaded = changes !== undefined;
  // A file joins the recent ones once it has been read.
  useEffect(() => {
    if (loaded) void reloadRecent();
  }, [loaded]);

  if (changes?.changes === 0 && changes.powers.length === 0) {
    return (
      <>
        <Caveats changes={changes} />
        <EmptyState icon={Equal} title="No difference">
          Roles, memberships, grants, owners and policies are the same in both.
        </EmptyState>
      </>
    );
  }
  const clear = (): void => {
    setSearch("");
    setTopic(null);
  };
  const table = (
    <div className="pane">
      <div className="toolbar">
        <SearchField label="Filter changes, or name a role" value={search} onChange={setSearch} />
        <Select
          aria-label="Type of change"
          value={topic ?? ""}
          onChange={({ target }) => setTopic(target.value === "" ? null : (target.value as Topic))}
        >
          <option value="">All changes</option>
          {Object.entries(TOPICS).map(([id, title]) => (
            <option key={id} value={id}>
              {title}
            </option>
          ))}
        </Select>
      </div>
      <VirtualTable
        label="Changes"
        list={list}
        columns={COLUMNS}
        rowKey={(row) => row.key}
        selected={chosen?.key ?? null}
        onSelect={setChosen}
        resetOn={`${topic ?? ""} ${search}`}
        empty={
          <EmptyState
            icon={SearchX}
            title="No change matches"
            actions={<Button onClick={clear}>Clear the filters</Button>}
          />
        }
      />
    </div>
  );
  const change = chosen && (list.rows.find((row) => row.key === chosen.key) ?? chosen);
  const below = changes && (
    <Consequences key={change?.key} sides={sides} change={change} all={changes} onAll={() => setChosen(null)} />
  );
  return (
    <>
      {changes && (
        <p className="row change-totals" role="status">
          <strong>{plural(changes.changes, "change")}</strong>
          {changes.powers.length > 0 && <strong className="loss">{plural(changes.powers.length, "new power")}</strong>}
          <Tallies
            gaining={changes.gaining}
            losing={changes.losing}
            complete={changes.notCompared.length + changes.powers.length + changes.losses.length === 0}
          />
        </p>
      )}
      {changes && <Caveats changes={changes} />}
      <Split
        id="changes"
        orientation="vertical"
        first={table}
        second={below ?? null}
        secondShare={52}
        least={[130, 170]}
      />
    </>
  );
}
