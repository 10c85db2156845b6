import { useEffect, useState, useSyncExternalStore, type ReactNode } from "react";

import { slowAnswers } from "../api/waiting";
import { Button } from "../components/Button";

function Waiting({ since }: { since: number }): ReactNode {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return (
    <div className="row signed-in">
      <span className="muted spacer" role="timer">
        Busy {Math.max(1, Math.round((now - since) / 1000))} s
      </span>
      <Button small onClick={slowAnswers.cancel}>
        Stop waiting
      </Button>
    </div>
  );
}

export function SlowAnswers(): ReactNode {
  const since = useSyncExternalStore(slowAnswers.subscribe, slowAnswers.since);
  return since !== null && <Waiting since={since} />;
}
