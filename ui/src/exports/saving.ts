/** Saving a file, from anywhere in the window. `SavingNotice` tells how the latest went. */
import { pickSavePath } from "../api/backend";
import { toAppError } from "../api/errors";
import type { AppError } from "../api/generated";

export type Saving = { state: "writing" } | { state: "saved"; words: string } | { state: "failed"; error: AppError };

let latest: Saving | null = null;
const listeners = new Set<() => void>();

export const savings = {
  latest: (): Saving | null => latest,
  subscribe: (listener: () => void): (() => void) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  },
  announce: (saving: Saving | null): void => {
    latest = saving;
    listeners.forEach((listener) => listener());
  },
};

/** `Who has access` becomes `who-has-access.csv`. */
export function fileName(title: string, extension: string): string {
  const words = title.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? ["grantree"];
  return `${words.join("-")}.${extension}`;
}

/** Asks where, then has `write` do it and say what it wrote. False if that was cancelled or failed. */
export async function saveFile(
  title: string,
  extension: string,
  write: (path: string) => Promise<string>,
): Promise<boolean> {
  try {
    const path = await pickSavePath(title, fileName(title, extension), { [extension.toUpperCase()]: extension });
    if (path === null) return false;
    savings.announce({ state: "writing" });
    savings.announce({ state: "saved", words: `Saved ${await write(path)} as ${path}` });
    return true;
  } catch (thrown) {
    const error = toAppError(thrown);
    savings.announce(error.code === "cancelled" ? null : { state: "failed", error });
    return false;
  }
}
