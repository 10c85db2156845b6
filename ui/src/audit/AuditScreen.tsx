import { useMutation } from "@tanstack/react-query";
import { Download, History, SearchX, X } from "lucide-react";
import { useState, type ReactNode } from "react";

import { call, pickSavePath } from "../api/backend";
import { toAppError } from "../api/errors";
import type { AuditFilter, Outcome } from "../api/generated";
import { Button, ChoiceButton, IconButton } from "../components/Button";
import { SearchField, Select } from "../components/Fields";
import { DropdownMenu } from "../components/Menu";
import { Split } from "../components/Split";
import { Banner, EmptyState, ErrorText } from "../components/States";
import { ScreenTitles } from "../frame/ScreenTitles";
import { plural } from "../lib/text";
import { useNavigation } from "../navigation/navigation";
import { RolePicker } from "../roles/RolePicker";
import { AuditTable } from "./AuditTable";
import { EntryPane } from "./EntryPane";
import { OUTCOMES } from "./outcomes";
import { ServerEvents } from "./ServerEvents";
import { useSources } from "./sources";

const EVERYTHING: AuditFilter = { search: "", outcome: null, role: null, since: null };
const DAY = 24 * 60 * 60 * 1000;
const PERIODS = { "Any time": 0, "Last 24 hours": 1, "Last 7 days": 7, "Last 30 days": 30, "Last 365 days": 365 };
const FORMATS = { CSV: "csv", JSON: "json" };

function daysAgo(days: number): string | null {
  return days === 0 ? null : new Date(Date.now() - days * DAY).toISOString();
}

async function exportTrail(filter: AuditFilter, format: string, extension: string): Promise<string | null> {
  const path = await pickSavePath("Export the audit trail", `audit-trail.${extension}`, { [format]: extension });
  if (path === null) return null;
  return `Saved ${plural(await call("export_audit", { filter, path }), "entry", "entries")} as ${path}`;
}

function Trail({ sources }: { sources: ReactNode }): ReactNode {
  const { place, go, replace } = useNavigation();
  const [filter, setFilter] = useState(EVERYTHING);
  const [days, setDays] = useState(0);
  const narrow = (change: Partial<AuditFilter>): void => setFilter({ ...filter, ...change });
  const saving = useMutation({
    mutationFn: ([format, extension]: [string, string]) => exportTrail(filter, format, extension),
  });
  const filtered = JSON.stringify(filter) !== JSON.stringify(EVERYTHING);
  const clear = (): void => {
    setFilter(EVERYTHING);
    setDays(0);
  };
  return (
    <div className="pane">
      <header className="pane-header">
        <ScreenTitles of="audit" />
        {sources}
        <span className="spacer" />
        <DropdownMenu
          items={Object.entries(FORMATS).map((format) => ({
            label: `${filtered ? "What is listed" : "Every entry"}, as ${format[0]}…`,
            run: () => saving.mutate(format),
          }))}
        >
          <Button icon={Download}>Export</Button>
        </DropdownMenu>
      </header>
      <div className="toolbar">
        <SearchField label="Search the trail" value={filter.search} onChange={(search) => narrow({ search })} />
        <RolePicker labels={["user", "group", "role"]} onPick={(role) => narrow({ role })}>
          <ChoiceButton aria-label="Role that was changed">{filter.role ?? "Any role"}</ChoiceButton>
        </RolePicker>
        {filter.role !== null && <IconButton small label="Any role" icon={X} onClick={() => narrow({ role: null })} />}
        <Select
          aria-label="Outcome"
          value={filter.outcome ?? ""}
          onChange={({ target }) => narrow({ outcome: target.value === "" ? null : (target.value as Outcome) })}
        >
          <option value="">Any outcome</option>
          {Object.entries(OUTCOMES).map(([outcome, { word }]) => (
            <option key={outcome} value={outcome}>
              {word}
            </option>
          ))}
        </Select>
        <Select
          aria-label="Period"
          value={days}
          onChange={({ target }) => {
            setDays(Number(target.value));
            narrow({ since: daysAgo(Number(target.value)) });
          }}
        >
          {Object.entries(PERIODS).map(([title, length]) => (
            <option key={title} value={length}>
              {title}
            </option>
          ))}
        </Select>
      </div>
      {(saving.data ?? saving.error) && (
        <Banner
          flush
          tone={saving.error ? "danger" : "good"}
          action={<IconButton small label="Dismiss" icon={X} onClick={saving.reset} />}
        >
          {saving.error ? <ErrorText error={toAppError(saving.error)} /> : saving.data}
        </Banner>
      )}
      <AuditTable
        filter={filter}
        selected={place.entry}
        onSelect={(entry, by) => (by === "pointer" ? go : replace)({ entry })}
        empty={
          filtered ? (
            <EmptyState
              icon={SearchX}
              title="No entry matches"
              actions={<Button onClick={clear}>Clear the filters</Button>}
            />
          ) : (
            <EmptyState icon={History} title="Nothing has been changed yet">
              Every change that Grantree sends to this server from this computer is listed here, failures included, and
              can be undone from here.
            </EmptyState>
          )
        }
      />
    </div>
  );
}

export function AuditScreen(): ReactNode {
  const { place, go } = useNavigation();
  const [shared, sources] = useSources();
  if (shared) {
    return (
      <div className="pane">
        <header className="pane-header">
          <ScreenTitles of="audit" />
          {sources}
        </header>
        <ServerEvents />
      </div>
    );
  }
  const entry =
    place.entry === null ? null : <EntryPane entry={place.entry} onShow={(other) => go({ entry: other })} />;
  return <Split id="audit" secondShare={42} least={[400, 340]} first={<Trail sources={sources} />} second={entry} />;
}
