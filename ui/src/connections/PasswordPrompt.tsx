import { useMutation } from "@tanstack/react-query";
import { useRef, useState, type ReactNode } from "react";

import { toAppError } from "../api/errors";
import type { AppError, SavedConnection } from "../api/generated";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Checkbox, Field, Input } from "../components/Fields";
import { ErrorNotice, Message, Spinner } from "../components/States";

interface PromptProps {
  /** `null` for the source that the program was started with. */
  saved: SavedConnection | null;
  /** The error that says why a password is needed. */
  reason: AppError;
  canRemember: boolean;
  /** If it rejects, the prompt stays and shows why. */
  onAnswer: (password: string, remember: boolean) => Promise<void>;
  onClose: () => void;
}

export function PasswordPrompt({ saved, reason, canRemember, onAnswer, onClose }: PromptProps): ReactNode {
  const [password, setPassword] = useState("");
  const [remember, setRemember] = useState(true);
  const input = useRef<HTMLInputElement>(null);
  const answer = useMutation({
    mutationFn: () => onAnswer(password, canRemember && remember),
    onError: () => {
      input.current?.focus();
      input.current?.select();
    },
  });
  const error = answer.error && toAppError(answer.error);
  return (
    <Dialog
      title={saved ? `Password for ${saved.form.name}` : "Password"}
      description={
        <>
          <Message text={reason.message} />. {reason.help && <Message text={reason.help} />}
        </>
      }
      size="small"
      onSubmit={() => {
        if (password !== "" && !answer.isPending) answer.mutate();
      }}
      onClose={onClose}
      footer={
        <>
          {answer.isPending && <Spinner />}
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={password === ""}>
            Continue
          </Button>
        </>
      }
    >
      <Field label="Password">
        <Input ref={input} type="password" value={password} onChange={(event) => setPassword(event.target.value)} />
      </Field>
      {canRemember && (
        <Checkbox
          label="Keep it in the keychain"
          checked={remember}
          onChange={(event) => setRemember(event.target.checked)}
        />
      )}
      {error && error.code !== "cancelled" && <ErrorNotice error={error} />}
    </Dialog>
  );
}
