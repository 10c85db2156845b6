import "./pending.css";

import type { ReactNode } from "react";

import type { Mark } from "../api/generated";
import { capitalise, classes } from "../lib/text";

export const MARKS: Record<Mark, { sign: string; word: string; words: string }> = {
  added: { sign: "+", word: "new", words: "to be added" },
  removed: { sign: "−", word: "removed", words: "to be removed" },
  changed: { sign: "•", word: "changed", words: "to be changed" },
};

interface MarkProps {
  mark: Mark | null;
  /** Only the sign. */
  brief?: boolean;
  /** What the server has now. */
  was?: string;
}

/** Says what the pending edits will do to the thing beside it. */
export function PendingMark({ mark, brief, was }: MarkProps): ReactNode {
  if (mark === null) return null;
  const { sign, word, words } = MARKS[mark];
  const meaning = `${capitalise(words)} by the pending changes${was === undefined ? "" : `; now ${was}`}`;
  return (
    <span
      className={classes("pending-mark", brief && "brief")}
      data-pending={mark}
      role="img"
      aria-label={meaning}
      title={meaning}
    >
      {sign}
      {!brief && ` ${was === undefined ? word : `was ${was}`}`}
    </span>
  );
}
