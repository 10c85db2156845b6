import { OctagonX, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";

import type { Fix, Warning, Severity } from "../api/generated";
import { Button } from "../components/Button";
import { Badge, type Tone } from "../components/Chip";
import { Banner, Message } from "../components/States";
import { Particulars } from "./Particulars";

const TONES: Record<Severity, Tone> = { danger: "danger", warning: "warning", note: "neutral" };

interface WarningsProps {
  problems: Warning[];
  warnings: Warning[];
  /** Given, a warning with a fix offers it. */
  onFix?: (warning: Warning) => void;
}

/** A problem stops the plan, and has a stop sign. A warning does not, however grave. */
export function Warnings({ problems, warnings, onFix }: WarningsProps): ReactNode {
  const isOffered = ({ label }: Fix): boolean => warnings.some((warning) => warning.fix?.label === label);
  return [...problems, ...warnings].map((warning, index) => {
    const stops = index < problems.length;
    return (
      <Banner
        key={index}
        tone={stops ? "danger" : TONES[warning.severity]}
        icon={stops ? OctagonX : warning.severity === "note" ? undefined : TriangleAlert}
        action={
          warning.fix &&
          onFix &&
          [warning.fix, ...warning.alternatives.filter((other) => !isOffered(other))].map((fix) => (
            <Button key={fix.label} small onClick={() => onFix({ ...warning, fix })}>
              {fix.label}
            </Button>
          ))
        }
      >
        <p>
          {!stops && (
            <Badge className="selectable warning-id" title="Its id, for --deny on the command line">
              {warning.id}
            </Badge>
          )}
          <Message text={warning.message} />
        </p>
        <Particulars roles={warning.roles} path={warning.path} />
      </Banner>
    );
  });
}
