import { ArrowRight, Copy, Network, Plus } from "lucide-react";

import type { ObjectName } from "../api/generated";
import type { MenuItem } from "../components/Menu";
import { copyText } from "../lib/text";
import { useNewRole } from "../new-role/NewRole";
import { useSession } from "../session/session";
import { useNavigation } from "./navigation";

interface Menus {
  forRole: (role: string) => MenuItem[];
  /** PUBLIC, which has no page, is left out. */
  goToRoles: (roles: (string | null)[]) => MenuItem[];
  goToObject: (object: ObjectName) => MenuItem;
  copyName: (name: string) => MenuItem;
}

/** The entries that right-click menus are made of. */
export function useMenus(): Menus {
  const { go, showRole, showObject } = useNavigation();
  const newRole = useNewRole();
  const canCreate = useSession().info.cannotCreateRoles === null;
  const copyName = (name: string): MenuItem => ({ label: "Copy name", icon: Copy, run: () => void copyText(name) });
  return {
    copyName,
    forRole: (role) => [
      { label: "Show in graph", icon: Network, run: () => go({ section: "roles", view: "graph", role }) },
      ...(canCreate ? [{ label: "New role that inherits it…", icon: Plus, run: () => newRole(role) }] : []),
      copyName(role),
    ],
    goToRoles: (roles) =>
      [...new Set(roles)]
        .filter((role) => role !== null)
        .map((role) => ({ label: `Go to ${role}`, icon: ArrowRight, run: () => showRole(role) })),
    goToObject: (object) => ({ label: `Go to ${object.name}`, icon: ArrowRight, run: () => showObject(object) }),
  };
}
