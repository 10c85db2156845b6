/** `actions.json` is shared with the native menus, so shortcuts are written as Tauri reads them. */
import table from "./actions.json";

export type ActionId = keyof typeof table;

export const ACTIONS: Record<ActionId, { title: string; shortcut?: string; macShortcut?: string }> = table;
export const ACTION_IDS = Object.keys(table) as ActionId[];

export const ON_MAC = typeof navigator !== "undefined" && navigator.userAgent.includes("Macintosh");

type Keys = Pick<KeyboardEvent, "key" | "code" | "ctrlKey" | "metaKey" | "altKey" | "shiftKey">;

function partsOf(id: ActionId, mac: boolean): string[] {
  const { shortcut, macShortcut } = ACTIONS[id];
  return (mac ? (macShortcut ?? shortcut) : shortcut)?.split("+") ?? [];
}

export function actionFor(keys: Keys, mac = ON_MAC): ActionId | undefined {
  if (mac ? keys.ctrlKey : keys.metaKey) return undefined;
  return ACTION_IDS.find((id) => {
    const parts = partsOf(id, mac);
    const key = parts.at(-1);
    return (
      key !== undefined &&
      // On some layouts a digit needs Shift, so its key is known by position.
      (keys.key.toLowerCase() === key.toLowerCase() || keys.code === `Digit${key}`) &&
      parts.includes("CmdOrCtrl") === (mac ? keys.metaKey : keys.ctrlKey) &&
      parts.includes("Alt") === keys.altKey &&
      parts.includes("Shift") === keys.shiftKey
    );
  });
}

/** Empty for an action that has none. */
export function shortcutText(id: ActionId, mac = ON_MAC): string {
  const names: Record<string, string> = mac
    ? { CmdOrCtrl: "⌘", Shift: "⇧", Enter: "↩" }
    : { CmdOrCtrl: "Ctrl", ArrowLeft: "←", ArrowRight: "→" };
  return partsOf(id, mac)
    .map((part) => names[part] ?? part)
    .join(mac ? "" : "+");
}
