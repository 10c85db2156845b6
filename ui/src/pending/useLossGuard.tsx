import { useIsMutating } from "@tanstack/react-query";
import { useEffect, useState, type ReactNode } from "react";

import { call, destroyWindow, holdWindowOpen } from "../api/backend";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { formatCount, plural } from "../lib/text";
import { APPLY_KEY } from "../review/review";
import { useSession } from "../session/session";
import { usePending } from "./pending";

const MOST_LISTED = 5;

type Loss = "discard" | "disconnect" | "quit" | "leave";

interface Guard {
  discard: (() => void) | null;
  disconnect: () => void;
  /** For opening something else in this session's place. */
  leave: (go: () => void) => void;
  /** The dialog, while it is asking. */
  question: ReactNode;
}

/** Asks before anything that would lose pending edits or cut a plan short, closing the window included. */
export function useLossGuard(): Guard {
  const { close } = useSession();
  const { pending, attempt } = usePending();
  const applying = useIsMutating({ mutationKey: APPLY_KEY }) > 0;
  const [asking, setAsking] = useState<Loss | null>(null);
  const [next, setNext] = useState<{ go: () => void }>();
  const count = pending.edits.length;
  const atStake = count > 0 || applying;
  if (asking !== null && !atStake) setAsking(null);
  useEffect(() => {
    if (atStake) return holdWindowOpen(() => setAsking("quit"));
  }, [atStake]);

  const losses: Record<Loss, { button: string; run: () => void }> = {
    discard: { button: "Discard", run: () => void attempt(() => call("discard_edits", null)) },
    disconnect: { button: "Discard and disconnect", run: close },
    leave: { button: "Discard and open", run: () => next?.go() },
    quit: { button: applying ? "Quit now" : "Discard and quit", run: () => void destroyWindow() },
  };
  const stay = (): void => setAsking(null);
  const question = asking !== null && (
    <Dialog
      title={applying ? "Changes are being applied" : `Discard ${plural(count, "pending change")}?`}
      size="small"
      onClose={stay}
      footer={
        <>
          <Button onClick={stay}>{applying ? "Wait" : "Keep editing"}</Button>
          <Button
            variant="danger"
            onClick={() => {
              stay();
              losses[asking].run();
            }}
          >
            {losses[asking].button}
          </Button>
        </>
      }
    >
      {applying ? (
        <p>The transaction under way is rolled back unless it commits first. The audit trail will say which.</p>
      ) : (
        <ul className="bullets">
          {pending.edits.slice(0, MOST_LISTED).map(({ id, title }) => (
            <li key={id}>{title}</li>
          ))}
          {count > MOST_LISTED && <li>and {formatCount(count - MOST_LISTED)} more</li>}
        </ul>
      )}
    </Dialog>
  );
  return {
    discard: count === 0 ? null : count === 1 ? losses.discard.run : () => setAsking("discard"),
    disconnect: atStake ? () => setAsking("disconnect") : close,
    leave: (go) => {
      setNext({ go });
      if (atStake) setAsking("leave");
      else go();
    },
    question,
  };
}
