import { useEffect, useEffectEvent, useState } from "react";

import { askAhead, pageAhead } from "../api/queries";
import { kinOf } from "../memberships/Kin";
import type { RoleTab } from "../navigation/history";
import { nearestAbove } from "./Inherits";
import { NO_FILTERS } from "./PrivilegesTab";

const LONGEST_WAIT_MS = 150;

async function askAbout(role: string, tab: RoleTab): Promise<unknown> {
  const label = (await askAhead("role_detail", { role }))?.summary.label;
  if (label === undefined) return;
  const shownTab = tab === "profile" && label !== "user" && label !== "group" ? "privileges" : tab;
  return Promise.all([
    label === "user" ? askAhead("user_detail", { role }) : null,
    label !== "user" && label !== "group" ? askAhead("list_relatives", nearestAbove(role)) : null,
    shownTab === "privileges" ? pageAhead("list_privileges", { role, ...NO_FILTERS }) : null,
    shownTab === "profile" ? askAhead("list_relatives", kinOf(role, "up")) : null,
    shownTab === "profile" && label === "group" ? askAhead("list_relatives", kinOf(role, "down")) : null,
  ]);
}

/** Follows `role` once the answers about it are in, so that its pane is drawn once and not a part at a time. */
export function useShownRole(role: string, tab: RoleTab): string {
  const [shown, setShown] = useState(role);
  const ask = useEffectEvent(() => askAbout(role, tab));
  useEffect(() => {
    let isWanted = true;
    const show = (): void => {
      if (isWanted) setShown(role);
    };
    const timer = setTimeout(show, LONGEST_WAIT_MS);
    void ask().then(show);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [role]);
  return shown;
}
