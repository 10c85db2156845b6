import { Wrench } from "lucide-react";
import { useState, type ReactNode } from "react";

import { SentenceText } from "../access/Steps";
import type { Remedy } from "../api/generated";
import { Banner, ErrorNotice } from "../components/States";
import { EditButton } from "../editing/EditButton";
import { usePreview } from "../editing/usePreview";
import { Outcome } from "../review/Outcome";
import { Warnings } from "../review/Warnings";
import { Transactions } from "../review/Transactions";

/** A fix with its SQL, its impact and what it may break, all before it is staged. */
export function FixCard({ remedy, onStaged }: { remedy: Remedy; onStaged?: () => void }): ReactNode {
  const { preview, error, fix, stage } = usePreview(remedy.fix.edits);
  const [staged, setStaged] = useState(false);
  const onClick = (): void =>
    stage((problems) => {
      setStaged(problems.length === 0);
      if (problems.length === 0) onStaged?.();
    });
  return (
    <div className="fix" role="group" aria-label="Fix">
      <div className="row">
        <strong className="spacer">{remedy.fix.label}</strong>
        <EditButton
          variant="primary"
          icon={Wrench}
          disabled={!preview || staged}
          offBecause={preview?.problems[0]?.message}
          onClick={onClick}
        >
          Stage the fix
        </EditButton>
      </div>
      {error && <ErrorNotice error={error} />}
      {preview && preview.transactions.length > 0 && (
        <>
          <div className="sql-box">
            <Transactions transactions={preview.transactions} />
          </div>
          <div className="row wrap fix-impact">
            <Outcome preview={preview} />
          </div>
        </>
      )}
      {preview && <Warnings problems={preview.problems} warnings={preview.warnings} onFix={fix} />}
      {remedy.cautions.map((caution, index) => (
        <Banner key={index} tone="warning">
          <SentenceText sentence={caution} />
        </Banner>
      ))}
    </div>
  );
}
