import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import { useCommand } from "../api/queries";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Select } from "../components/Fields";
import { ErrorNotice } from "../components/States";
import { plural } from "../lib/text";

const USUAL_SECONDS = [10, 30, 60, 300, 1800, 0];

function inWords(seconds: number): string {
  if (seconds === 0) return "Never give up";
  return `Give up after ${seconds % 60 === 0 ? plural(seconds / 60, "minute") : plural(seconds, "second")}`;
}

/** A choice holds at once, for what is being waited for too. */
export function WaitLimit(): ReactNode {
  const { data: limit, error: unread, refetch } = useCommand("wait_limit", null);
  const setting = useMutation({
    mutationFn: (seconds: number) => call("set_wait_limit", { seconds }),
    onSettled: () => refetch(),
  });
  const error = setting.error ?? unread;
  return (
    <>
      {limit !== undefined && (
        <Select
          aria-label="Time limit"
          value={setting.isPending ? setting.variables : limit}
          onChange={({ target }) => setting.mutate(Number(target.value))}
        >
          {[...new Set([...USUAL_SECONDS, limit])].map((seconds) => (
            <option key={seconds} value={seconds}>
              {inWords(seconds)}
            </option>
          ))}
        </Select>
      )}
      {error && <ErrorNotice error={toAppError(error)} />}
    </>
  );
}

export function WaitLimitDialog({ onClose }: { onClose: () => void }): ReactNode {
  return (
    <Dialog
      title="Time limit for servers"
      description="How long Grantree waits for any server that makes no progress."
      size="small"
      onClose={onClose}
      footer={<Button onClick={onClose}>Close</Button>}
    >
      <WaitLimit />
    </Dialog>
  );
}
