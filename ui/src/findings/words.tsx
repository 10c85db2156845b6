import type { ReactNode } from "react";

import type { Mark, Sentence } from "../api/generated";
import { Badge, type Tone } from "../components/Chip";

export function plainText(sentence: Sentence): string {
  return sentence
    .map((span) => (span.type === "text" ? span.text : span.type === "role" ? span.role : span.object.name))
    .join("");
}

/** A finding that goes is good news, so the usual marks would have their colours the wrong way round. */
export const PENDING: Record<Mark, { word: string; words: string; tone: Tone }> = {
  removed: { word: "fix pending", words: "The pending changes put this right, once they are applied.", tone: "good" },
  added: { word: "would be new", words: "This is not so yet: the pending changes would cause it.", tone: "danger" },
  changed: { word: "partly pending", words: "The pending changes affect some of these.", tone: "warning" },
};

export function PendingBadge({ mark }: { mark: Mark | null }): ReactNode {
  if (mark === null) return null;
  const { word, words, tone } = PENDING[mark];
  return (
    <Badge tone={tone} title={words}>
      {word}
    </Badge>
  );
}
