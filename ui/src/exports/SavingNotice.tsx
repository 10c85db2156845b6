import "./exports.css";

import { Check, X } from "lucide-react";
import { useEffect, useSyncExternalStore, type ReactNode } from "react";

import { IconButton } from "../components/Button";
import { Banner, ErrorNotice } from "../components/States";
import { classes } from "../lib/text";
import { savings } from "./saving";

const SHOWN_FOR = 15_000;

export function SavingNotice(): ReactNode {
  const saving = useSyncExternalStore(savings.subscribe, savings.latest);
  useEffect(() => {
    const timer = saving?.state === "saved" ? setTimeout(() => savings.announce(null), SHOWN_FOR) : undefined;
    return () => clearTimeout(timer);
  }, [saving]);
  if (saving === null) return null;
  const dismiss = <IconButton small label="Dismiss" icon={X} onClick={() => savings.announce(null)} />;
  return (
    <div className={classes("saving", saving.state === "writing" && "patient")}>
      {saving.state === "writing" && <Banner>Saving…</Banner>}
      {saving.state === "failed" && <ErrorNotice error={saving.error} action={dismiss} />}
      {saving.state === "saved" && (
        <Banner tone="good" icon={Check} action={dismiss}>
          {saving.words}
        </Banner>
      )}
    </div>
  );
}
