import { CircleCheck, CircleDashed, CircleHelp, CircleX, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

import type { StepReport, StepStatus } from "../api/generated";
import { plural } from "../lib/text";

const STATUSES: Record<StepStatus, { icon: LucideIcon; word: string; className: string }> = {
  done: { icon: CircleCheck, word: "Done", className: "gain" },
  failed: { icon: CircleX, word: "Failed", className: "loss" },
  notRun: { icon: CircleDashed, word: "Not run", className: "muted" },
  unknown: { icon: CircleHelp, word: "Not known", className: "muted" },
};

/** What became of each transaction of a plan. */
export function StepList({ steps }: { steps: StepReport[] }): ReactNode {
  if (steps.length === 0) return null;
  return (
    <ol className="step-list" aria-label="Steps">
      {steps.map(({ database, statements, status }, index) => {
        const { icon: Icon, word, className } = STATUSES[status];
        return (
          <li key={index} className="row">
            <Icon className={className} aria-hidden />
            <span className="name">{database}</span>
            <span className="muted">{plural(statements, "statement")}</span>
            <span className="spacer" />
            <span className={className}>{word}</span>
          </li>
        );
      })}
    </ol>
  );
}
