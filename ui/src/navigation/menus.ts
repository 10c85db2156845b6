import { Activity, ArrowRight, Columns2, Contact, Copy, CopyPlus, Equal, FileCode, FolderInput } from "lucide-react";
import { KeyRound, LockKeyhole, LogOut, Minus, Network, Pencil, Plus, Timer, Trash2, Unplug } from "lucide-react";
import { UserPlus, Users, UserX, type LucideIcon } from "lucide-react";

import type { Held, ObjectKind, ObjectName, RoleRow } from "../api/generated";
import type { MenuItem } from "../components/Menu";
import { useEditor, type Task } from "../editing/editor";
import { copyText } from "../lib/text";
import { useNewRole } from "../new-role/NewRole";
import { useSession } from "../session/session";
import { useMoves } from "./navigation";

const WITH_COLUMNS: ObjectKind[] = ["table", "partitioned-table", "view", "materialized-view", "foreign-table"];

export function hasColumns(object: ObjectName): boolean {
  return WITH_COLUMNS.includes(object.kind);
}

interface Menus {
  forRole: (role: Pick<RoleRow, "name" | "label" | "pending">) => MenuItem[];
  /** For what one role has on one object. `null` is PUBLIC. */
  forGrant: (role: string | null, object: ObjectName, held: Held[]) => MenuItem[];
  /** Opens an editor, unless nothing can be changed over this connection. */
  editing: (label: string, icon: LucideIcon, task: Task, danger?: boolean) => MenuItem;
  /** PUBLIC, which has no page, is left out. */
  goToRoles: (roles: (string | null)[]) => MenuItem[];
  goToObject: (object: ObjectName) => MenuItem;
  copyName: (name: string) => MenuItem;
}

/** The entries that right-click menus are made of. */
export function useMenus(): Menus {
  const { go, showRole, showObject } = useMoves();
  const newRole = useNewRole();
  const edit = useEditor();
  const { cannotCreateRoles, cannotWrite, capabilities, snapshot, admission } = useSession().info;
  const copyName = (name: string): MenuItem => ({ label: "Copy name", icon: Copy, run: () => void copyText(name) });
  const editing: Menus["editing"] = (label, icon, task, danger) => ({
    label,
    icon,
    danger,
    offBecause: cannotWrite,
    run: () => edit(task),
  });
  const forRole: Menus["forRole"] = ({ name: role, label, pending }) => {
    if (pending === "removed") return [copyName(role)];
    const when = (applies: boolean, ...items: MenuItem[]): MenuItem[] => (applies ? items : []);
    const [user, group, unlocked] = [label === "user", label === "group", label !== "system"];
    return [
      ...when(unlocked, editing(group ? "Rename or edit…" : "Edit…", Pencil, { type: "role", role })),
      ...when(
        user,
        editing("Name and e-mail address…", Contact, { type: "person", user: role }),
        editing("Set the password…", LockKeyhole, { type: "password", role }),
      ),
      ...when(group, editing("Move…", FolderInput, { type: "moveGroup", group: role })),
      ...when(!user, editing("Add members…", UserPlus, { type: "assign", role, direction: "down" })),
      ...when(unlocked, editing("Add it to roles…", Users, { type: "assign", role, direction: "up" })),
      editing(
        user ? "Give timed access…" : "Give it for a time…",
        Timer,
        user ? { type: "timed", member: role } : { type: "timed", role },
      ),
      ...when(user, editing("Give the same access as…", Equal, { type: "sameAccess", user: role })),
      ...when(unlocked, editing("Give access to schemas…", KeyRound, { type: "preset", role })),
      "separator",
      ...when(user, editing("New user with the same access…", UserPlus, { type: "newUser", like: role })),
      ...when(group, editing("New user in it…", UserPlus, { type: "newUser", memberOf: role })),
      ...when(unlocked, editing("Clone…", CopyPlus, { type: "clone", role })),
      ...when(!user, {
        label: "New role that inherits it…",
        icon: Plus,
        offBecause: cannotWrite ?? cannotCreateRoles,
        run: () => newRole(role),
      }),
      { label: "Compare with…", icon: Columns2, run: () => edit({ type: "compare", role }) },
      ...when(user && !snapshot, {
        label: "Show its activity",
        icon: Activity,
        run: () => go({ section: "activity", role }),
      }),
      { label: "Show in graph", icon: Network, run: () => go({ section: "roles", view: "graph", role }) },
      { label: "Show as Terraform…", icon: FileCode, run: () => edit({ type: "terraform", role }) },
      copyName(role),
      ...when(unlocked, "separator"),
      ...when(user && capabilities.endSessions, editing("End its sessions…", Unplug, { type: "endSessions", role })),
      ...when(
        user,
        editing("Disable…", UserX, { type: "disable", users: [role] }),
        editing("Offboard…", LogOut, { type: "offboard", user: role }, true),
      ),
      ...when(group, editing("Delete the group…", Trash2, { type: "deleteGroup", group: role }, true)),
      ...when(unlocked && !group, editing("Drop…", Trash2, { type: "drop", role }, true)),
    ];
  };
  const forGrant: Menus["forGrant"] = (role, object, held) => {
    const own = held.filter((one) => one.standing === "direct" && one.pending !== "removed");
    const privileges = [...new Set(own.map((one) => one.privilege))];
    const revoke = (chosen: string[], words: string): MenuItem =>
      editing(`Revoke ${words}…`, Minus, {
        type: "confirm",
        title: `Revoke ${words} on ${object.name} from ${role ?? "PUBLIC"}?`,
        description: "It keeps whatever it also has through other roles.",
        edits: [{ type: "revoke", role, objects: [object], privileges: chosen, optionOnly: false, cascade: false }],
      });
    return [
      ...(capabilities.columns && hasColumns(object)
        ? [editing("Choose columns…", Columns2, { type: "columns", role, table: object })]
        : []),
      ...privileges.map((privilege) => revoke([privilege], privilege)),
      ...(privileges.length > 1 ? [revoke(privileges, `all ${privileges.length}`)] : []),
    ];
  };
  return {
    copyName,
    editing,
    forRole,
    forGrant,
    goToRoles: (roles) =>
      [...new Set(admission === "ownAccess" ? [] : roles)]
        .filter((role) => role !== null)
        .map((role) => ({ label: `Go to ${role}`, icon: ArrowRight, run: () => showRole(role) })),
    goToObject: (object) => ({
      label: `Go to ${object.name}`,
      icon: ArrowRight,
      offBecause: admission === "ownAccess" ? cannotWrite : null,
      run: () => showObject(object),
    }),
  };
}
