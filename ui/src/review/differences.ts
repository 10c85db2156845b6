import type { Review } from "../api/generated";
import { formatCount, plural } from "../lib/text";

export type Reviewed = Pick<Review, "script" | "warnings" | "gaining" | "losing">;

/** How a review that had to be redone differs from the one that was read. */
export function differences(was: Reviewed, is: Reviewed): string[] {
  const fresh = is.warnings.filter(({ message }) => !was.warnings.some((old) => old.message === message));
  const counts = (["gaining", "losing"] as const).flatMap((side) => {
    const [then, now] = [was[side].privileges, is[side].privileges];
    const verb = side === "gaining" ? "gained" : "lost";
    return then === now ? [] : `The privileges ${verb} went from ${formatCount(then)} to ${formatCount(now)}.`;
  });
  return [
    ...(was.script === is.script ? [] : ["The SQL is different."]),
    ...counts,
    ...(fresh.length === 0 ? [] : [`It has ${plural(fresh.length, "new warning")}.`]),
  ];
}
