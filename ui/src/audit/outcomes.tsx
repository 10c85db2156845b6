import { Ban, Check, CircleHelp, TriangleAlert, X, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

import type { Outcome } from "../api/generated";
import { Badge, type Tone } from "../components/Chip";

export const OUTCOMES: Record<Outcome, { word: string; tone: Tone; icon: LucideIcon }> = {
  applied: { word: "Applied", tone: "good", icon: Check },
  partial: { word: "Partial", tone: "warning", icon: TriangleAlert },
  failed: { word: "Failed", tone: "danger", icon: X },
  cancelled: { word: "Cancelled", tone: "neutral", icon: Ban },
  unknown: { word: "Unknown", tone: "warning", icon: CircleHelp },
};

export function OutcomeBadge({ outcome }: { outcome: Outcome }): ReactNode {
  const { word, tone, icon: Icon } = OUTCOMES[outcome];
  return (
    <Badge tone={tone}>
      <Icon aria-hidden />
      {word}
    </Badge>
  );
}
