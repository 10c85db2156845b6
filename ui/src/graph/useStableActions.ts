import { useLayoutEffect, useMemo, useRef } from "react";

import type { NodeActions } from "./actions";

/** Always the same object, which calls the newest `actions`. A new one would render every node again. */
export function useStableActions(actions: NodeActions): NodeActions {
  const newest = useRef(actions);
  useLayoutEffect(() => {
    newest.current = actions;
  });
  return useMemo(
    () => ({
      select: (role) => newest.current.select(role),
      jumpTo: (role) => newest.current.jumpTo(role),
      open: (role) => newest.current.open(role),
      showNeighbours: (role) => newest.current.showNeighbours(role),
      toggleBranch: (node) => newest.current.toggleBranch(node),
      toggleUsers: (node) => newest.current.toggleUsers(node),
    }),
    [],
  );
}
