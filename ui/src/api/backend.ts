/** Every call to Tauri is made here. All of them reject with a `CommandError`. */
import { Channel, invoke } from "@tauri-apps/api/core";
import { listen } from "@tauri-apps/api/event";
import { getCurrentWindow } from "@tauri-apps/api/window";
import { open, save } from "@tauri-apps/plugin-dialog";

import { toAppError } from "./errors";
import type { Commands, OpenSession, SessionEvent, SessionInfo } from "./generated";

export type CommandName = keyof Commands;
export type RequestOf<Name extends CommandName> = Commands[Name]["request"];
export type ResponseOf<Name extends CommandName> = Commands[Name]["response"];

function rethrow(thrown: unknown): never {
  throw toAppError(thrown);
}

export function call<Name extends CommandName>(name: Name, request: RequestOf<Name>): Promise<ResponseOf<Name>> {
  return invoke<ResponseOf<Name>>(name, { request }).catch(rethrow);
}

/** `onEvent` hears of progress while it opens, and of changes until it is closed. */
export function openSession(request: OpenSession, onEvent: (event: SessionEvent) => void): Promise<SessionInfo> {
  return invoke<SessionInfo>("open_session", { request, events: new Channel(onEvent) }).catch(rethrow);
}

/** Asks for a file in the system's own dialog. `null` if none was chosen. */
export function pickFile(title: string, types: Record<string, string[]> = {}): Promise<string | null> {
  const filters = Object.entries(types).map(([name, extensions]) => ({ name, extensions }));
  return open({ title, filters, multiple: false, directory: false }).catch(rethrow);
}

/** As `pickFile`, for any number of files of any type. */
export async function pickFiles(title: string): Promise<string[]> {
  return [(await open({ title, multiple: true, directory: false }).catch(rethrow)) ?? []].flat();
}

/** Hears whether files are being dragged over the window, and their paths if they are dropped there. */
export function onFileDrag(heard: (over: boolean, dropped?: string[]) => void): () => void {
  const listening = getCurrentWindow().onDragDropEvent(({ payload }) => {
    if (payload.type === "drop") heard(false, payload.paths);
    else if (payload.type !== "over") heard(payload.type === "enter" && payload.paths.length > 0);
  });
  // macOS hands a running program the files that are opened with it.
  const handed = listen<string>("file", ({ payload }) => heard(false, [payload]));
  return () => [listening, handed].forEach((one) => void one.then((stop) => stop()));
}

/** Asks where to save a file, in the system's own dialog. `types` maps a name to its extension. */
export function pickSavePath(title: string, name: string, types: Record<string, string>): Promise<string | null> {
  const filters = Object.entries(types).map(([type, extension]) => ({ name: type, extensions: [extension] }));
  return save({ title, defaultPath: name, filters }).catch(rethrow);
}

/** Keeps the window open when it is asked to close, until the returned function is called. */
export function holdWindowOpen(asked: () => void): () => void {
  const listening = getCurrentWindow().onCloseRequested((event) => {
    event.preventDefault();
    asked();
  });
  return () => void listening.then((stop) => stop());
}

/** As the close button in the title bar does. */
export function closeWindow(): Promise<void> {
  return getCurrentWindow().close().catch(rethrow);
}

/** Closes the window even while it is held open. */
export function destroyWindow(): Promise<void> {
  return getCurrentWindow().destroy().catch(rethrow);
}

/** Hears the id of each native menu item that is chosen, until the returned function is called. */
export function onMenu(chosen: (id: string) => void): () => void {
  const listening = listen<string>("menu", (event) => chosen(event.payload));
  return () => void listening.then((stop) => stop());
}

export function setWindowTitle(title: string): Promise<void> {
  return getCurrentWindow().setTitle(title).catch(rethrow);
}

/** Greys out every action in the native menus but these. */
export function enableMenuItems(ids: string[]): Promise<void> {
  return invoke<undefined>("enable_menu_items", { ids }).catch(rethrow);
}
