import { useMutation } from "@tanstack/react-query";
import { useState, type ReactNode } from "react";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import { refreshAnswers } from "../api/queries";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Select } from "../components/Fields";
import { ErrorNotice } from "../components/States";
import { plural } from "../lib/text";
import { useNavigation } from "../navigation/navigation";

const CHOICES = [7, 30, 90, 365, 3650, 0];

function title(days: number): string {
  if (days === 0) return "Keep none";
  return `Keep ${days % 365 === 0 ? plural(days / 365, "year") : plural(days, "day")}`;
}

/** Asks first if the choice may delete something. */
export function Retention({ days }: { days: number }): ReactNode {
  const { replace } = useNavigation();
  const [wanted, setWanted] = useState<number | null>(null);
  const setting = useMutation({
    mutationFn: (chosen: number) => call("set_retention", { days: chosen }),
    onError: (_, chosen) => setWanted(chosen),
    onSuccess: () => {
      setWanted(null);
      replace({ sides: null });
      return refreshAnswers();
    },
  });
  const close = (): void => setWanted(null);
  return (
    <>
      <Select
        aria-label="How long history is kept"
        value={days}
        onChange={({ target }) => (Number(target.value) < days ? setWanted : setting.mutate)(Number(target.value))}
      >
        {[...new Set([...CHOICES, days])].map((choice) => (
          <option key={choice} value={choice}>
            {title(choice)}
          </option>
        ))}
      </Select>
      {wanted !== null && (
        <Dialog
          title={`${title(wanted)} of history?`}
          size="small"
          onClose={close}
          footer={
            <>
              <Button onClick={close}>Cancel</Button>
              <Button variant="danger" onClick={() => setting.mutate(wanted)}>
                {title(wanted)}
              </Button>
            </>
          }
        >
          {setting.error && <ErrorNotice error={toAppError(setting.error)} />}
          <p>{wanted === 0 ? "All of this connection’s history" : "Whatever is older"} is permanently deleted now.</p>
        </Dialog>
      )}
    </>
  );
}
