import { useState, type ReactNode } from "react";

import { call } from "../api/backend";
import { Field, Input } from "../components/Fields";
import { useMoves } from "../navigation/navigation";
import { usePending } from "../pending/pending";
import { PasswordField } from "../role-edits/PasswordField";

/** A new login's name and password. `welcome` follows the staging of the role itself. */
export function useLogin(suggested = ""): {
  name: string;
  dirty: boolean;
  nameField: ReactNode;
  passwordField: ReactNode;
  welcome: () => void;
} {
  const { showRole } = useMoves();
  const { attempt } = usePending();
  const [typed, setTyped] = useState(suggested);
  const [password, setPassword] = useState("");
  const name = typed.trim();
  return {
    name,
    dirty: password !== "",
    nameField: (
      <Field label="Login name">
        <Input autoFocus value={typed} onChange={({ target }) => setTyped(target.value)} />
      </Field>
    ),
    passwordField: <PasswordField value={password} placeholder="None" onChange={setPassword} />,
    welcome: () => {
      if (password !== "") void attempt(() => call("stage_password", { role: name, password }));
      showRole(name);
    },
  };
}
