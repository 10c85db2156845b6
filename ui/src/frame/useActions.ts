import { useEffect, useEffectEvent } from "react";

import { closeWindow, enableMenuItems, onMenu } from "../api/backend";
import { useCloud } from "../cloud/status";
import { useEditor, type Task } from "../editing/editor";
import { focusFilter, focusNextList } from "../lib/focus";
import { listsRoles, type Section } from "../navigation/history";
import { useNavigation } from "../navigation/navigation";
import { useNewRole } from "../new-role/NewRole";
import { usePending } from "../pending/pending";
import { isProgramAction, useProgram } from "../program/program";
import { useReview } from "../review/review";
import { useSession } from "../session/session";
import { ACTION_IDS, actionFor, type ActionId } from "./shortcuts";

/** `null` where an action cannot be taken now. */
export type Actions = Record<ActionId, (() => void) | null>;

const MOUSE_BUTTONS: Record<number, ActionId> = { 3: "back", 4: "forward" };

const FOR_ANYONE: ActionId[] = [
  "mine",
  "ownPassword",
  "filter",
  "nextPane",
  "openSnapshot",
  "help",
  "logs",
  "updates",
  "waitLimit",
  "linkCommand",
  "disconnect",
  "quit",
];

type Given = "palette" | "across" | "help" | "report" | "disconnect" | "discard" | "openSnapshot" | "exportSnapshot";

/** Every action, bound to its shortcut and to its item in the native menus. */
export function useActions(dialogs: Pick<Actions, Given>): Actions {
  const { info } = useSession();
  const { place, go, replace, back, forward } = useNavigation();
  const newRole = useNewRole();
  const edit = useEditor();
  const review = useReview();
  const { pending } = usePending();
  const cloud = useCloud();
  const program = useProgram();
  const amongRoles = listsRoles(place.section);
  const show = (section: Section) => () =>
    go(
      listsRoles(section)
        ? { section, view: "table", badge: null, role: amongRoles || section !== "roles" ? null : place.role }
        : { section },
    );
  const openRole = amongRoles ? place.role : null;
  const writable = info.cannotWrite === null;
  const onOpenRole = (task: (role: string) => Task): (() => void) | null =>
    writable && openRole !== null ? () => edit(task(openRole)) : null;
  const creating = (task: Task): (() => void) | null => (info.cannotCreateRoles === null ? () => edit(task) : null);
  const all: Actions = {
    ...dialogs,
    filter: focusFilter,
    nextPane: focusNextList,
    newRole: info.cannotCreateRoles === null ? () => newRole() : null,
    newUser: creating({ type: "newUser" }),
    newGroup: creating({ type: "newGroup" }),
    newService: creating({ type: "newService" }),
    readOnlyLogin: creating({ type: "readOnlyLogin" }),
    roster: creating({ type: "roster" }),
    giveTimed: writable
      ? () => edit({ type: "timed", member: place.section === "users" ? (openRole ?? undefined) : undefined })
      : null,
    compare: openRole === null ? null : () => edit({ type: "compare", role: openRole }),
    offboard: place.section === "users" ? onOpenRole((user) => ({ type: "offboard", user })) : null,
    ownPassword: info.snapshot || info.readOnly ? null : () => edit({ type: "ownPassword" }),
    editRole: onOpenRole((role) => ({ type: "role", role })),
    addMembers: onOpenRole((role) => ({ type: "assign", role, direction: "down" })),
    addMemberships: onOpenRole((role) => ({ type: "assign", role, direction: "up" })),
    preset: writable ? () => edit({ type: "preset", role: openRole }) : null,
    setPassword: onOpenRole((role) => ({ type: "password", role })),
    cloneRole: onOpenRole((role) => ({ type: "clone", role })),
    dropRole: onOpenRole((role) => ({ type: "drop", role })),
    review: pending.edits.length > 0 ? () => review({ type: "pending" }) : null,
    terraform: () => edit({ type: "terraform" }),
    overview: show("overview"),
    ask: show("ask"),
    file: show("file"),
    decisions: show("decisions"),
    mine: info.snapshot ? null : show("mine"),
    timed: show("timed"),
    tenants: show("tenants"),
    activity: () => go({ section: "activity", role: null }),
    users: show("users"),
    groups: show("groups"),
    roles: show("roles"),
    people: cloud && show("people"),
    objects: show("objects"),
    policies: info.capabilities.rowSecurity ? show("policies") : null,
    findings: show("findings"),
    audit: info.snapshot ? null : show("audit"),
    snapshots: show("snapshots"),
    toggleGraph: () =>
      go(amongRoles ? { view: place.view === "graph" ? "table" : "graph" } : { section: "roles", view: "graph" }),
    toggleSystem: () => replace({ section: "roles", system: !place.system }),
    ...program,
    back,
    forward,
    quit: () => void closeWindow(),
  };

  const actions = { ...all };
  if (info.admission === "ownAccess") for (const id of ACTION_IDS) if (!FOR_ANYONE.includes(id)) actions[id] = null;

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
    // `ProgramProvider` hears its own items, which work with no connection too.
    const stop = onMenu((id) => !isProgramAction(id) && run(id));
    return () => {
      window.removeEventListener("keydown", onKeyDown);
      window.removeEventListener("mouseup", onMouseUp);
      stop();
      void enableMenuItems([]);
    };
  }, []);

  const enabled = ACTION_IDS.filter((id) => actions[id] !== null).join();
  useEffect(() => {
    void enableMenuItems(enabled.split(","));
  }, [enabled]);
  return actions;
}
