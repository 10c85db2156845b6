import { createContext } from "react";

import { useProvided } from "../lib/context";

/** The actions that are about Grantree itself, and need no connection. */
export interface Program {
  logs: () => void;
  updates: () => void;
  waitLimit: () => void;
  /** Only on macOS. */
  linkCommand: (() => void) | null;
}

export function isProgramAction(id: string): id is keyof Program {
  return ["logs", "updates", "waitLimit", "linkCommand"].includes(id);
}

export const ProgramContext = createContext<Program | null>(null);

export function useProgram(): Program {
  return useProvided(ProgramContext);
}
