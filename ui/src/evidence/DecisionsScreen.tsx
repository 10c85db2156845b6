import { useMutation } from "@tanstack/react-query";
import { Check, CircleCheck, FileDown, X } from "lucide-react";
import { useState, type ReactNode } from "react";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import type { DecisionRow, ObjectName, SinceReview } from "../api/generated";
import { queryClient, usePaged } from "../api/queries";
import { Button, ChoiceButton } from "../components/Button";
import { cellText } from "../components/cellText";
import { Badge } from "../components/Chip";
import type { Column } from "../components/columns";
import { Checkbox, Input, SearchField } from "../components/Fields";
import { DropdownMenu } from "../components/Menu";
import { EmptyState, ErrorNotice, Message } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { saveFile } from "../exports/saving";
import { ScreenTitles } from "../frame/ScreenTitles";
import { formatCount, formatMoment, plural, visible } from "../lib/text";
import { RoleLink } from "../navigation/links";
import { ObjectPicker } from "../objects/ObjectPicker";
import { EvidenceBar } from "./EvidenceBar";

const SINCE: Record<SinceReview, string> = {
  new: "new",
  changed: "changed",
  unchanged: "unchanged",
  notRemoved: "not removed",
  gone: "gone",
};

const COLUMNS: Column<DecisionRow>[] = [
  {
    id: "role",
    title: "Who",
    width: 130,
    grow: 1,
    cell: ({ role }) => <RoleLink name={role === "public" ? null : role} />,
  },
  {
    id: "access",
    title: "Access",
    width: 190,
    grow: 3,
    cell: ({ access }) => cellText(access.replaceAll("`", ""), "truncate"),
  },
  { id: "gives", title: "Gives", width: 150, grow: 3, drop: 1, cell: (row) => cellText(row.gives.replaceAll("`", "")) },
  {
    id: "evidence",
    title: "Evidence",
    width: 250,
    cell: (row) => (row.isUnused ? <Badge tone="warning">never seen</Badge> : cellText(row.evidence)),
  },
  { id: "since", title: "State", width: 100, drop: 2, cell: (row) => cellText(SINCE[row.since]) },
  {
    id: "decision",
    title: "Decision",
    width: 90,
    cell: ({ decision }) =>
      decision && <Badge tone={decision.keeps ? "good" : "danger"}>{decision.keeps ? "keep" : "remove"}</Badge>,
  },
];

interface DecidingProps {
  row: DecisionRow;
  onDecide: (keep: boolean, note: string) => void;
}

function Deciding({ row, onDecide }: DecidingProps): ReactNode {
  const [note, setNote] = useState(row.decision?.note ?? "");
  return (
    <div className="query-pane">
      <div className="detail-lines selectable">
        <p>
          <strong>{visible(row.role === "public" ? "PUBLIC" : row.role)}</strong>: <Message text={row.access} />
        </p>
        <p className="muted">
          <Message text={[row.gives, row.evidence].filter(Boolean).join("; ")} />.
          {row.decision && ` Decided by ${row.decision.by} on ${formatMoment(new Date(row.decision.at))}.`}
        </p>
      </div>
      {row.since !== "gone" && (
        <div className="row">
          <Input
            className="decision-note"
            aria-label="Note"
            placeholder="A note, kept with the decision"
            value={note}
            onChange={({ target }) => setNote(target.value)}
          />
          <Button icon={Check} title="K, in the list" onClick={() => onDecide(true, note)}>
            Keep
          </Button>
          <Button icon={X} title="R, in the list" onClick={() => onDecide(false, note)}>
            Remove
          </Button>
        </div>
      )}
    </div>
  );
}

export function DecisionsScreen(): ReactNode {
  const edit = useEditor();
  const [schema, setSchema] = useState<ObjectName | null>(null);
  const [search, setSearch] = useState("");
  const [all, setAll] = useState(false);
  const [selected, setSelected] = useState<string | null>(null);
  const scope = { schema };
  const list = usePaged("list_decisions", { scope, search, all });
  const { error, mutate } = useMutation({
    mutationFn: (send: () => Promise<unknown>) => send(),
    onSuccess: () => queryClient.invalidateQueries({ queryKey: ["list_decisions"] }),
  });
  const at = list.rows.findIndex(({ id }) => id === selected);
  const row = list.rows[at];
  const decide = ({ id }: DecisionRow, keep: boolean, note: string): void => {
    mutate(() => call("decide", { scope, ids: [id], keep, note }));
    setSelected(list.rows.slice(at + 1).find(({ decision }) => decision === null)?.id ?? id);
  };
  const state = list.response;
  const save = (extension: string) => () =>
    void saveFile("Access decisions", extension, (path) => call("export_decisions", { scope, path }));
  return (
    <div className="pane">
      <header className="pane-header">
        <ScreenTitles of="decisions" />
        {state && (
          <span className="muted truncate" role="status">
            {formatCount(state.undecided)} undecided · {formatCount(state.kept)} to keep
            {state.lastFinishedAt !== null && ` · last finished ${formatMoment(new Date(state.lastFinishedAt))}`}
          </span>
        )}
        <span className="spacer" />
        {state && state.toRemove > 0 && (
          <EditButton variant="primary" onClick={() => edit({ type: "removals", scope })}>
            Stage {plural(state.toRemove, "removal")}…
          </EditButton>
        )}
        <Button
          title="The next review then lists only what is undecided, or has changed since"
          offBecause={state?.startedAt ? null : "nothing has been decided in this review yet"}
          onClick={() => mutate(() => call("finish_decisions", scope))}
        >
          Finish
        </Button>
        <DropdownMenu
          items={[
            { label: "As a page (HTML)…", run: save("html") },
            { label: "For a spreadsheet (CSV)…", run: save("csv") },
          ]}
        >
          <Button icon={FileDown}>Export</Button>
        </DropdownMenu>
      </header>
      <div className="toolbar">
        <SearchField label="Filter the review" value={search} onChange={setSearch} />
        <ObjectPicker
          among={{ kind: "schema", database: null, schema: null }}
          onPick={setSchema}
          any={{ title: "Everyone’s access", onPick: () => setSchema(null) }}
        >
          <ChoiceButton aria-label="What to review">
            {schema ? `Schema ${schema.name}` : "Everyone’s access"}
          </ChoiceButton>
        </ObjectPicker>
        {state?.lastFinishedAt && (
          <Checkbox
            label={`Unchanged since the last review (${formatCount(state.unchanged)})`}
            checked={all}
            onChange={({ target }) => setAll(target.checked)}
          />
        )}
      </div>
      <EvidenceBar />
      {error && <ErrorNotice error={toAppError(error)} />}
      <VirtualTable
        label="Access to review"
        list={list}
        columns={COLUMNS.filter(({ id }) => id !== "since" || Boolean(state?.lastFinishedAt))}
        rowKey={({ id }) => id}
        selected={selected}
        position={at < 0 ? null : at + list.offset}
        onSelect={({ id }) => setSelected(id)}
        onKey={(key, one) => {
          const decides = (key === "k" || key === "r") && one.since !== "gone";
          if (decides) decide(one, key === "k", one.decision?.note ?? "");
          return decides;
        }}
        resetOn={JSON.stringify([scope, search, all])}
        empty={
          <EmptyState icon={CircleCheck} title={search === "" ? "There is nothing to decide" : "No row matches"} />
        }
      />
      {row && <Deciding key={row.id} row={row} onDecide={(keep, note) => decide(row, keep, note)} />}
    </div>
  );
}
