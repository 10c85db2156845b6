import { useEffect, useEffectEvent } from "react";

import { enableMenuItems, onMenu } from "../api/backend";
import { focusFilter, focusNextList } from "../lib/focus";
import type { Section } from "../navigation/history";
import { useNavigation } from "../navigation/navigation";
import { useNewRole } from "../new-role/NewRole";
import { useSession } from "../session/session";
import { ACTION_IDS, actionFor, type ActionId } from "./shortcuts";

/** `null` where an action cannot be taken now. */
export type Actions = Record<ActionId, (() => void) | null>;

const MOUSE_BUTTONS: Record<number, ActionId> = { 3: "back", 4: "forward" };

/** Every action, bound to its shortcut and to its item in the native menus. */
export function useActions(dialogs: Pick<Actions, "palette" | "help">): Actions {
  const { info, close } = useSession();
  const { place, go, replace, back, forward } = useNavigation();
  const newRole = useNewRole();
  const show = (section: Section) => () => {
    if (section === "objects") go({ section });
    else go({ section, view: "table", role: place.section === "objects" ? place.role : null });
  };
  const amongRoles = place.section !== "objects";
  const actions: Actions = {
    ...dialogs,
    filter: focusFilter,
    nextPane: focusNextList,
    newRole: info.cannotCreateRoles === null ? () => newRole() : null,
    users: show("users"),
    groups: show("groups"),
    roles: show("roles"),
    objects: show("objects"),
    toggleGraph: () =>
      go(amongRoles ? { view: place.view === "graph" ? "table" : "graph" } : { section: "roles", view: "graph" }),
    toggleSystem: () => replace({ section: "roles", system: !place.system }),
    back,
    forward,
    disconnect: close,
  };

  const run = useEffectEvent((id: string | undefined) => {
    const known = ACTION_IDS.find((candidate) => candidate === id);
    // What is behind a dialog stays as it is.
    if (known && !document.querySelector(".dialog")) actions[known]?.();
  });
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const id = actionFor(event);
      if (id === undefined) return;
      event.preventDefault();
      run(id);
    };
    const onMouseUp = (event: MouseEvent): void => run(MOUSE_BUTTONS[event.button]);
    window.addEventListener("keydown", onKeyDown);
    window.addEventListener("mouseup", onMouseUp);
    const stop = onMenu((id) => run(id));
    return () => {
      window.removeEventListener("keydown", onKeyDown);
      window.removeEventListener("mouseup", onMouseUp);
      stop();
      void enableMenuItems([]);
    };
  }, []);

  const enabled = ACTION_IDS.filter((id) => actions[id] !== null).join();
  useEffect(() => void enableMenuItems(enabled.split(",")), [enabled]);
  return actions;
}
