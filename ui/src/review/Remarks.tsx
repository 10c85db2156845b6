import { OctagonX, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";

import type { Remark, Severity } from "../api/generated";
import { Button } from "../components/Button";
import type { Tone } from "../components/Chip";
import { Banner, Message } from "../components/States";

const TONES: Record<Severity, Tone> = { danger: "danger", warning: "warning", note: "neutral" };

interface RemarksProps {
  problems: Remark[];
  warnings: Remark[];
  /** Given, a remark with a fix offers it. */
  onFix?: (remark: Remark) => void;
}

/** A problem stops the plan, and has a stop sign. A warning does not, however grave. */
export function Remarks({ problems, warnings, onFix }: RemarksProps): ReactNode {
  return [...problems, ...warnings].map((remark, index) => {
    const stops = index < problems.length;
    return (
      <Banner
        key={index}
        tone={stops ? "danger" : TONES[remark.severity]}
        icon={stops ? OctagonX : remark.severity === "note" ? undefined : TriangleAlert}
        action={
          remark.fix &&
          onFix && (
            <Button small onClick={() => onFix(remark)}>
              {remark.fix.label}
            </Button>
          )
        }
      >
        <Message text={remark.message} />
      </Banner>
    );
  });
}
