/** The questions that the window is waiting for. They change nothing, so one can be given up at any time. */
import { toAppError } from "./errors";
import type { AppError } from "./generated";

const SLOW_MS = 1000;
const CANCELLED: AppError = { code: "cancelled", message: "you cancelled this", help: null, detail: null };

/** When each slow question was asked, by the function that gives it up. */
const slow = new Map<() => void, number>();
const listeners = new Set<() => void>();

export const slowAnswers = {
  subscribe: (listener: () => void): (() => void) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  },
  /** When the oldest was asked. */
  since: (): number | null => (slow.size === 0 ? null : Math.min(...slow.values())),
  cancel: (): void => slow.forEach((_, cancel) => cancel()),
};

/** A cancelled answer is an error, so that an earlier one never stays on screen in its place. */
export function awaited<Answer>(answer: Promise<Answer>): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const asked = Date.now();
    const announce = (): void => listeners.forEach((listener) => listener());
    const timer = setTimeout(() => {
      slow.set(cancel, asked);
      announce();
    }, SLOW_MS);
    function end(): void {
      clearTimeout(timer);
      if (slow.delete(cancel)) announce();
    }
    function cancel(): void {
      reject(toAppError(CANCELLED));
      end();
    }
    answer.then(resolve, reject).finally(end);
  });
}
