import { expect, test, vi } from "vitest";

import { awaited, slowAnswers } from "./waiting";

test("an answer counts as slow after a second, and cancelling it gives an error", async () => {
  vi.useFakeTimers({ now: 5 });
  const endless = awaited(new Promise(() => undefined));
  expect(await awaited(Promise.resolve(1))).toBe(1);
  vi.advanceTimersByTime(999);
  expect(slowAnswers.since()).toBeNull();
  vi.advanceTimersByTime(1);
  expect(slowAnswers.since()).toBe(5);
  slowAnswers.cancel();
  await expect(endless).rejects.toMatchObject({ code: "cancelled" });
  expect(slowAnswers.since()).toBeNull();
});
