import { useEffect, useMemo, useRef, useState, type ReactNode } from "react";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import type { AppError, Pending, Tally } from "../api/generated";
import { queryClient, refreshAnswers, useCommand } from "../api/queries";
import { useNavigation } from "../navigation/navigation";
import { followRenames, PendingContext, type Staging } from "./pending";

const KEY = ["pending_edits", null];
const NOBODY: Tally = { users: 0, roles: 0, privileges: 0 };
const NOTHING: Pending = { edits: [], gaining: NOBODY, losing: NOBODY, roles: [], renames: [] };

export function PendingProvider({ children }: { children: ReactNode }): ReactNode {
  const pending = useCommand("pending_edits", null).data ?? NOTHING;
  const [error, setError] = useState<AppError | null>(null);
  const navigation = useNavigation();
  const latest = useRef(navigation);
  useEffect(() => {
    latest.current = navigation;
  });
  // Commands run on a pool of threads, where a second click could overtake the first.
  const queue = useRef<Promise<unknown>>(Promise.resolve());

  const staging = useMemo((): Staging => {
    const run: Staging["change"] = async (command) => {
      const before = queryClient.getQueryData<Pending>(KEY) ?? NOTHING;
      const after = await command();
      queryClient.setQueryData(KEY, after);
      const { place, replace } = latest.current;
      const role = place.role === null ? null : followRenames(place.role, before.renames, after.renames);
      if (role !== place.role) replace({ role });
      setError(null);
      void refreshAnswers();
    };
    const change: Staging["change"] = (command) => {
      const turn = queue.current.then(() => run(command));
      queue.current = turn.catch(() => undefined);
      return turn;
    };
    const attempt: Staging["attempt"] = (command) =>
      change(command).then(
        () => true,
        (thrown: unknown) => {
          setError(toAppError(thrown));
          return false;
        },
      );
    return {
      pending,
      change,
      attempt,
      stage: (edits) => attempt(() => call("stage_edits", { edits, replacing: null })),
      error,
      dismissError: () => setError(null),
    };
  }, [pending, error]);
  return <PendingContext value={staging}>{children}</PendingContext>;
}
