import { useMutation } from "@tanstack/react-query";
import { Download, X } from "lucide-react";
import { useEffect, useEffectEvent, useState, type ReactNode } from "react";

import { call, onMenu } from "../api/backend";
import { toAppError } from "../api/errors";
import type { Release } from "../api/generated";
import { Button, IconButton } from "../components/Button";
import { Banner, ErrorNotice } from "../components/States";
import { SshQuestions } from "../connections/SshQuestions";
import { ON_MAC } from "../frame/shortcuts";
import { isProgramAction, ProgramContext, type Program } from "./program";
import { UpdatesDialog } from "./UpdatesDialog";
import { WaitLimitDialog } from "./WaitLimit";

/** Asks nobody unless the user has turned that on. Being offline is no news, so a failure is not shown. */
async function releaseAtStart(): Promise<Release | null> {
  try {
    const { automatic, address } = await call("update_settings", null);
    return automatic && address !== null ? await call("check_for_update", null) : null;
  } catch {
    return null;
  }
}

export function ProgramProvider({ children }: { children: ReactNode }): ReactNode {
  const [showsUpdates, setShowsUpdates] = useState(false);
  const [showsWaitLimit, setShowsWaitLimit] = useState(false);
  const [release, setRelease] = useState<Release | null>(null);
  useEffect(() => {
    void releaseAtStart().then(setRelease);
  }, []);
  const native = useMutation({ mutationFn: (name: "reveal_logs" | "link_command") => call(name, null) });

  const program: Program = {
    logs: () => native.mutate("reveal_logs"),
    linkCommand: ON_MAC ? () => native.mutate("link_command") : null,
    updates: () => setShowsUpdates(true),
    waitLimit: () => setShowsWaitLimit(true),
  };
  const chosen = useEffectEvent((id: string) => {
    if (isProgramAction(id) && (id === "logs" || !document.querySelector(".dialog"))) program[id]?.();
  });
  useEffect(() => {
    return onMenu((id) => chosen(id));
  }, []);

  const dismiss = (run: () => void): ReactNode => <IconButton small label="Dismiss" icon={X} onClick={run} />;
  const offer = (
    <span className="row">
      <Button small onClick={program.updates}>
        Update…
      </Button>
      {dismiss(() => setRelease(null))}
    </span>
  );
  return (
    <ProgramContext value={program}>
      {children}
      <SshQuestions />
      {native.error ? (
        <div className="saving">
          <ErrorNotice error={toAppError(native.error)} action={dismiss(native.reset)} />
        </div>
      ) : native.data ? (
        <div className="saving">
          <Banner action={dismiss(native.reset)}>
            The command is now <code>{native.data}</code>.
          </Banner>
        </div>
      ) : (
        release &&
        !showsUpdates && (
          <div className="saving">
            <Banner icon={Download} action={offer}>
              Grantree {release.version} is available.
            </Banner>
          </div>
        )
      )}
      {showsWaitLimit && <WaitLimitDialog onClose={() => setShowsWaitLimit(false)} />}
      {showsUpdates && (
        <UpdatesDialog
          known={release}
          onClose={() => {
            setShowsUpdates(false);
            setRelease(null);
          }}
        />
      )}
    </ProgramContext>
  );
}
