import { createContext } from "react";

import type { Subject } from "../api/generated";
import { useProvided } from "../lib/context";

/** Names the mutation that applies a plan, so that others can tell when one is running. */
export const APPLY_KEY = ["apply_review"];

export const ReviewContext = createContext<((subject: Subject) => void) | null>(null);

/** Opens the review of the pending edits, or of undoing or resuming an entry of the audit trail. */
export function useReview(): (subject: Subject) => void {
  return useProvided(ReviewContext);
}
