import { createContext } from "react";

import type { AppError, Edit, Pending, Warning, Rename } from "../api/generated";
import { useProvided } from "../lib/context";

/** The edits themselves stay in Rust. The methods that answer with a boolean report failure in the pending bar. */
export interface Staging {
  pending: Pending;
  /** Runs a command that changes the pending edits, after those before it, and has every screen ask again. */
  change: (command: () => Promise<Pending>) => Promise<void>;
  attempt: (command: () => Promise<Pending>) => Promise<boolean>;
  stage: (edits: Edit[]) => Promise<boolean>;
  error: AppError | null;
  dismissError: () => void;
}

export const PendingContext = createContext<Staging | null>(null);

export function usePending(): Staging {
  return useProvided(PendingContext);
}

/** The request that stages a warning's fix. */
export function fixing({ edit, fix }: Warning): { edits: Edit[]; replacing: number | null } {
  return { edits: fix?.edits ?? [], replacing: fix?.replaces ? edit : null };
}

/** What a role is called once the pending renames have gone from `before` to `after`. */
export function followRenames(role: string, before: Rename[], after: Rename[]): string {
  const onServer = before.find(({ to }) => to === role)?.from ?? role;
  return after.find(({ from }) => from === onServer)?.to ?? onServer;
}
