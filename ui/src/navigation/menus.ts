import { ArrowRight, Columns2, Copy, CopyPlus, KeyRound, LockKeyhole, Network, Pencil, Plus } from "lucide-react";
import { FileCode, Trash2, Unplug, UserPlus, Users, type LucideIcon } from "lucide-react";

import type { ObjectKind, ObjectName, RoleRow } from "../api/generated";
import type { MenuItem } from "../components/Menu";
import { useEditor, type Task } from "../editing/editor";
import { copyText } from "../lib/text";
import { useNewRole } from "../new-role/NewRole";
import { useSession } from "../session/session";
import { useNavigation } from "./navigation";

const WITH_COLUMNS: ObjectKind[] = ["table", "partitioned-table", "view", "materialized-view", "foreign-table"];

export function hasColumns(object: ObjectName): boolean {
  return WITH_COLUMNS.includes(object.kind);
}

interface Menus {
  forRole: (role: RoleRow) => MenuItem[];
  /** For what one role has on one object. `null` is PUBLIC. */
  forGrant: (role: string | null, object: ObjectName) => MenuItem[];
  /** Opens an editor, unless nothing can be changed over this connection. */
  editing: (label: string, icon: LucideIcon, task: Task, danger?: boolean) => MenuItem;
  /** PUBLIC, which has no page, is left out. */
  goToRoles: (roles: (string | null)[]) => MenuItem[];
  goToObject: (object: ObjectName) => MenuItem;
  copyName: (name: string) => MenuItem;
}

/** The entries that right-click menus are made of. */
export function useMenus(): Menus {
  const { go, showRole, showObject } = useNavigation();
  const newRole = useNewRole();
  const edit = useEditor();
  const { cannotCreateRoles, cannotWrite, capabilities } = useSession().info;
  const copyName = (name: string): MenuItem => ({ label: "Copy name", icon: Copy, run: () => void copyText(name) });
  const editing: Menus["editing"] = (label, icon, task, danger) => ({
    label,
    icon,
    danger,
    offBecause: cannotWrite,
    run: () => edit(task),
  });
  const forRole = ({ name: role, label, pending }: RoleRow): MenuItem[] => {
    if (pending === "removed") return [copyName(role)];
    const unlessLocked = (...items: MenuItem[]): MenuItem[] => (label === "system" ? [] : items);
    const ifUser = (...items: MenuItem[]): MenuItem[] => (label === "user" ? items : []);
    return [
      ...unlessLocked(editing("Edit…", Pencil, { type: "role", role })),
      ...ifUser(editing("Set the password…", LockKeyhole, { type: "password", role })),
      editing("Add members…", UserPlus, { type: "assign", role, direction: "down" }),
      ...unlessLocked(
        editing("Add it to roles…", Users, { type: "assign", role, direction: "up" }),
        editing("Give access to schemas…", KeyRound, { type: "preset", role }),
      ),
      "separator",
      ...unlessLocked(editing("Clone…", CopyPlus, { type: "clone", role })),
      {
        label: "New role that inherits it…",
        icon: Plus,
        offBecause: cannotWrite ?? cannotCreateRoles,
        run: () => newRole(role),
      },
      { label: "Show in graph", icon: Network, run: () => go({ section: "roles", view: "graph", role }) },
      { label: "Show as Terraform…", icon: FileCode, run: () => edit({ type: "terraform", role }) },
      copyName(role),
      ...unlessLocked(
        "separator",
        ...(capabilities.endSessions
          ? ifUser(editing("End its sessions…", Unplug, { type: "endSessions", role }))
          : []),
        editing("Drop…", Trash2, { type: "drop", role }, true),
      ),
    ];
  };
  return {
    copyName,
    editing,
    forRole,
    forGrant: (role, table) =>
      capabilities.columns && hasColumns(table)
        ? [editing("Choose columns…", Columns2, { type: "columns", role, table })]
        : [],
    goToRoles: (roles) =>
      [...new Set(roles)]
        .filter((role) => role !== null)
        .map((role) => ({ label: `Go to ${role}`, icon: ArrowRight, run: () => showRole(role) })),
    goToObject: (object) => ({ label: `Go to ${object.name}`, icon: ArrowRight, run: () => showObject(object) }),
  };
}
