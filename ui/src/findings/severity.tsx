import { Info, OctagonAlert, TriangleAlert, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

import type { FindingsSummary, Risk } from "../api/generated";
import { useCommand } from "../api/queries";
import { Badge, type Tone } from "../components/Chip";
import { formatCount, plural } from "../lib/text";
import { useLingering } from "../lib/useLingering";

export const SEVERITIES: Record<Risk, { word: string; tone: Tone; icon: LucideIcon }> = {
  high: { word: "High", tone: "danger", icon: OctagonAlert },
  medium: { word: "Medium", tone: "warning", icon: TriangleAlert },
  low: { word: "Low", tone: "neutral", icon: Info },
};

export function SeverityBadge({ severity, count }: { severity: Risk; count?: number }): ReactNode {
  const { word, tone, icon: Icon } = SEVERITIES[severity];
  return (
    <Badge tone={tone}>
      <Icon aria-hidden />
      {count === undefined ? word : `${formatCount(count)} ${severity}`}
    </Badge>
  );
}

/** For a count in passing. Checking a large server takes a core for a while, so the first screen is drawn first. */
export function useFindingsSummary(): FindingsSummary | undefined {
  return useCommand("findings_summary", null, { enabled: useLingering(true) }).data;
}

/** For the sidebar: the high findings if there are any, and otherwise all that are open. */
export function FindingsCount(): ReactNode {
  const summary = useFindingsSummary();
  if (!summary) return null;
  if (summary.high === 0) return <span className="place-count">{formatCount(summary.medium + summary.low)}</span>;
  return (
    <Badge tone="danger" className="findings-count" title={plural(summary.high, "high finding")}>
      {formatCount(summary.high)} high
    </Badge>
  );
}
