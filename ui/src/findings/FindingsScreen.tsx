import "./findings.css";

import { FileText } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { FindingFilter } from "../api/generated";
import { useCommand } from "../api/queries";
import { Button } from "../components/Button";
import { SearchField, Select } from "../components/Fields";
import { Split } from "../components/Split";
import { Segmented } from "../components/Tabs";
import { ScreenTitles } from "../frame/ScreenTitles";
import { formatCount } from "../lib/text";
import { useNavigation } from "../navigation/navigation";
import { FindingPane } from "./FindingPane";
import { FindingsTable } from "./FindingsTable";
import { BestFixBanner, NotChecked } from "./Notices";
import { SeverityBadge } from "./severity";

const OPEN: FindingFilter = { search: "", rule: null, accepted: false };

export function FindingsScreen({ onReport }: { onReport: () => void }): ReactNode {
  const { place, replace } = useNavigation();
  const [filter, setFilter] = useState(OPEN);
  const summary = useCommand("findings_summary", null).data;
  const narrow = (change: Partial<FindingFilter>): void => setFilter({ ...filter, ...change });
  const rules = (summary?.rules ?? [])
    .map((rule) => ({ ...rule, count: filter.accepted ? rule.accepted : rule.open }))
    .filter(({ id, count }) => count > 0 || id === filter.rule);

  const list = (
    <div className="pane">
      <header className="pane-header">
        <ScreenTitles of="findings" />
        {(["high", "medium", "low"] as const).map(
          (severity) =>
            !!summary?.[severity] && <SeverityBadge key={severity} severity={severity} count={summary[severity]} />,
        )}
        <span className="spacer" />
        <Button icon={FileText} onClick={onReport}>
          Report…
        </Button>
      </header>
      <div className="toolbar">
        <SearchField label="Filter findings" value={filter.search} onChange={(search) => narrow({ search })} />
        <Select
          aria-label="Rule"
          className="findings-rule"
          value={filter.rule ?? ""}
          onChange={({ target }) => narrow({ rule: target.value || null })}
        >
          <option value="">All rules</option>
          {rules.map(({ id, title, count }) => (
            <option key={id} value={id}>
              {`${title} (${formatCount(count)})`}
            </option>
          ))}
        </Select>
        <Segmented
          label="Which findings"
          options={[
            { id: "open", title: "Open" },
            { id: "accepted", title: summary?.accepted ? `Accepted ${formatCount(summary.accepted)}` : "Accepted" },
          ]}
          value={filter.accepted ? "accepted" : "open"}
          onChange={(id) => {
            narrow({ accepted: id === "accepted" });
            replace({ finding: null });
          }}
        />
      </div>
      {summary?.bestCut && !filter.accepted && <BestFixBanner best={summary.bestCut} />}
      {summary && <NotChecked unchecked={summary.unchecked} />}
      <FindingsTable filter={filter} onClear={() => setFilter({ ...OPEN, accepted: filter.accepted })} />
    </div>
  );
  const detail = place.finding === null ? null : <FindingPane findings={{ id: place.finding, filter }} />;
  return <Split id="findings" secondShare={44} least={[420, 360]} first={list} second={detail} />;
}
