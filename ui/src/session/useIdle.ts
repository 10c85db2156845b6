import { focusManager } from "@tanstack/react-query";
import { useEffect } from "react";

import { call } from "../api/backend";

const IDLE_AFTER = 5 * 60_000;
const SIGNS_OF_USE = ["pointermove", "pointerdown", "keydown", "wheel", "focus"] as const;

/** Leaves the server while nobody uses the window, so that a serverless database can pause. */
export function useIdle(hasServer: boolean): void {
  useEffect(() => {
    if (!hasServer) return;
    let idle = false;
    let timer = 0;
    const become = (now: boolean): void => {
      if (idle === now) return;
      idle = now;
      // Queries that poll rest while the page counts as out of focus.
      focusManager.setFocused(now ? false : undefined);
      call("set_idle", { idle }).catch(() => undefined);
    };
    const used = (): void => {
      become(false);
      clearTimeout(timer);
      timer = window.setTimeout(() => become(true), IDLE_AFTER);
    };
    used();
    for (const sign of SIGNS_OF_USE) window.addEventListener(sign, used, { passive: true });
    return () => {
      for (const sign of SIGNS_OF_USE) window.removeEventListener(sign, used);
      clearTimeout(timer);
      focusManager.setFocused(undefined);
    };
  }, [hasServer]);
}
