import "./exports.css";

import { Check, X } from "lucide-react";
import { useEffect, useSyncExternalStore, type ReactNode } from "react";

import { call } from "../api/backend";
import { Button, IconButton } from "../components/Button";
import { Banner, ErrorNotice } from "../components/States";
import { useLingering } from "../lib/useLingering";
import { savings } from "./saving";

const SHOWN_FOR = 15_000;

export function SavingNotice(): ReactNode {
  const saving = useSyncExternalStore(savings.subscribe, savings.latest);
  useEffect(() => {
    const timer = saving?.state === "saved" ? setTimeout(() => savings.announce(null), SHOWN_FOR) : undefined;
    return () => clearTimeout(timer);
  }, [saving]);
  const isSlow = useLingering(saving?.state === "writing");
  if (saving === null || (saving.state === "writing" && !isSlow)) return null;
  const dismiss = <IconButton small label="Dismiss" icon={X} onClick={() => savings.announce(null)} />;
  const cancel = (
    <Button small onClick={() => void call("cancel_saving", null)}>
      Cancel
    </Button>
  );
  return (
    <div className="saving">
      {saving.state === "writing" && <Banner action={cancel}>Saving…</Banner>}
      {saving.state === "failed" && <ErrorNotice error={saving.error} action={dismiss} />}
      {saving.state === "saved" && (
        <Banner tone="good" icon={Check} action={dismiss}>
          {saving.words}
        </Banner>
      )}
    </div>
  );
}
