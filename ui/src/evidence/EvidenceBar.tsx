import "./evidence.css";

import { Ellipsis, FilePlus, RefreshCw, Trash2 } from "lucide-react";
import type { ReactNode } from "react";

import { call, pickFiles } from "../api/backend";
import type { LastUse } from "../api/generated";
import { refreshAnswers, useCommand } from "../api/queries";
import { When } from "../audit/AuditTable";
import { Button, IconButton } from "../components/Button";
import { Badge } from "../components/Chip";
import { DropdownMenu } from "../components/Menu";
import { Message } from "../components/States";
import { useEditor } from "../editing/editor";
import { formatCount, plural } from "../lib/text";

export function Gaps({ gaps }: { gaps: string[] }): ReactNode {
  return (
    <ul className="bullets">
      {gaps.map((gap) => (
        <li key={gap}>
          <Message text={gap} />.
        </li>
      ))}
    </ul>
  );
}

/** Goes above anything that says "never seen". `more` are the gaps of one role. */
export function EvidenceBar({ more = [] }: { more?: string[] }): ReactNode {
  const edit = useEditor();
  const { data } = useCommand("evidence_summary", null);
  if (!data) return null;
  const gaps = [...data.gaps, ...more];
  const choose = async (): Promise<void> => {
    const paths = await pickFiles("The server’s logs");
    if (paths.length > 0) edit({ type: "logs", paths });
  };
  return (
    <div className="evidence-bar" role="group" aria-label="Evidence">
      <div>
        <p className="muted">
          {data.hasSignIns ? `Going by ${data.period}.` : "Nothing records what is run here, so use is not known."}
        </p>
        {gaps.length > 0 && (
          <details open={!data.hasStatements}>
            <summary>{plural(gaps.length, "gap")} in the evidence</summary>
            <Gaps gaps={gaps} />
          </details>
        )}
      </div>
      <Button small icon={FilePlus} onClick={() => void choose()}>
        Add logs…
      </Button>
      <DropdownMenu
        items={[
          {
            label: "Ask the server again",
            icon: RefreshCw,
            run: () => void call("add_logs", { paths: [], prefix: null }).finally(() => void refreshAnswers()),
          },
          { label: "Forget the evidence…", icon: Trash2, run: () => edit({ type: "forgetEvidence" }) },
        ]}
      >
        <IconButton small label="More about the evidence" icon={Ellipsis} />
      </DropdownMenu>
    </div>
  );
}

export function LastUsed({ use }: { use: LastUse }): ReactNode {
  if (use.type === "never") return <Badge tone="warning">never seen</Badge>;
  if (use.type === "unknown") return <span className="faint">not known</span>;
  const about = `${formatCount(use.count)} in all, the last from ${use.source}`;
  return (
    <span className="row" title={use.orEarlier ? `${about}, which keeps no times` : about}>
      {use.orEarlier && <span className="faint">by</span>}
      <When time={use.at} />
    </span>
  );
}
