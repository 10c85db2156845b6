/** How far a plan has got. It changes with every statement, so it is kept out of the session's context. */
import { useSyncExternalStore } from "react";

import type { SessionEvent } from "../api/generated";

type Applying = Extract<SessionEvent, { type: "applying" }>;

let latest: Applying | null = null;
const listeners = new Set<() => void>();

export function reportApplying(progress: Applying | null): void {
  latest = progress;
  listeners.forEach((listener) => listener());
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function useApplying(): Applying | null {
  return useSyncExternalStore(subscribe, () => latest);
}
