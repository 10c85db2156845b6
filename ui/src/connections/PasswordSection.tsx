import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { useFormContext } from "react-hook-form";

import { call } from "../api/backend";
import type { AppError, PasswordMode } from "../api/generated";
import { Button } from "../components/Button";
import { Field, Input, Select } from "../components/Fields";
import { Message } from "../components/Message";
import { capitalise } from "../lib/text";
import { takesPassword, type Draft } from "./draft";

const MODES: Record<PasswordMode, { title: string; hint: string }> = {
  keychain: { title: "Keep in the keychain", hint: "Held by the operating system, never in Grantree’s files." },
  ask: { title: "Ask each time", hint: "A password typed here is used now and not kept." },
  command: { title: "Run a command", hint: "For tokens. It runs again when the server refuses the last one." },
  file: { title: "Use .pgpass, or none", hint: "Also for client certificates, and sockets that trust you." },
};

interface PasswordProps {
  /** The keychain already holds one for this connection. */
  stored: boolean;
  keychainProblem: AppError | null;
}

const CLOUDS = { aws: "Amazon RDS", gcloud: "Cloud SQL", alloydb: "AlloyDB", azure: "Azure" };

/** Writes the command from the host, port and user as they are now. */
function TokenCommands(): ReactNode {
  const { getValues, setValue } = useFormContext<Draft>();
  const fill = useMutation({
    mutationFn: async (cloud: string) =>
      (await call("token_commands", getValues("server"))).find(({ id }) => id === cloud),
    onSuccess: (found) => {
      setValue("passwordCommand", found?.command ?? "", { shouldDirty: true, shouldValidate: true });
      // A token is sent as it is.
      if (["allow", "prefer"].includes(getValues("server.sslMode"))) setValue("server.sslMode", "require");
    },
  });
  return (
    <div className="row wrap" role="group" aria-label="Token sign-in">
      <span className="muted">Use the token of</span>
      {Object.entries(CLOUDS).map(([cloud, title]) => (
        <Button key={cloud} small onClick={() => fill.mutate(cloud)}>
          {title}
        </Button>
      ))}
      {fill.error && (
        <p className="field-error" role="alert">
          <Message text={fill.error.message} />.
        </p>
      )}
    </div>
  );
}

export function PasswordSection({ stored, keychainProblem }: PasswordProps): ReactNode {
  const { register, watch, formState } = useFormContext<Draft>();
  const [passwordMode, token, cloud] = watch(["passwordMode", "passwordToken", "cloud"]);
  const held = cloud ? "The app password you gave" : "From the pasted string";
  const placeholder = token !== null ? held : stored ? "Saved in the keychain" : "";
  const checkCommand = (command: string, draft: Draft): string | true =>
    draft.passwordMode !== "command" || command.trim() !== "" || "Give a command that prints the password.";
  return (
    <div className="password-fields">
      <div className="fields">
        <Field label="Password source">
          <Select {...register("passwordMode")}>
            {Object.entries(MODES).map(([mode, { title }]) => {
              const unavailable = mode === "keychain" && keychainProblem !== null;
              return (
                <option
                  key={mode}
                  value={mode}
                  disabled={unavailable && formState.defaultValues?.passwordMode !== mode}
                >
                  {unavailable ? `${title} (not available)` : title}
                </option>
              );
            })}
          </Select>
        </Field>
        {takesPassword({ passwordMode }) && (
          <Field label="Password">
            <Input type="password" placeholder={placeholder} {...register("password")} />
          </Field>
        )}
        {passwordMode === "command" && (
          <Field label="Command" error={formState.errors.passwordCommand?.message}>
            <Input
              className="mono"
              placeholder="gcloud sql generate-login-token"
              {...register("passwordCommand", { validate: checkCommand })}
            />
          </Field>
        )}
      </div>
      <p className="field-hint">
        {keychainProblem && takesPassword({ passwordMode })
          ? `${capitalise(keychainProblem.message)}, so the password cannot be kept.`
          : MODES[passwordMode].hint}
      </p>
      {passwordMode === "command" && <TokenCommands />}
    </div>
  );
}
