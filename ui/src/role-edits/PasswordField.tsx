import { Dices, Eye, EyeOff } from "lucide-react";
import { useState, type ReactNode } from "react";

import { Button, CopyButton, IconButton } from "../components/Button";
import { Field, Input } from "../components/Fields";
import { useCapabilities } from "../session/capabilities";
import { generatePassword } from "./password";

interface PasswordProps {
  value: string;
  onChange: (password: string) => void;
  placeholder?: string;
  autoFocus?: boolean;
}

export function PasswordField({ value, onChange, ...input }: PasswordProps): ReactNode {
  const [shown, setShown] = useState(false);
  const hint = useCapabilities().passwordVerifiers
    ? "Only its SCRAM verifier is kept and sent, so copy it now: it cannot be shown again."
    : "This server is sent the password as typed. Copy it now: it cannot be shown again.";
  return (
    <Field label="Password" hint={hint}>
      <div className="row">
        <Input
          {...input}
          className={shown ? "mono" : undefined}
          type={shown ? "text" : "password"}
          value={value}
          onChange={(event) => onChange(event.target.value)}
        />
        {value !== "" && <CopyButton text={value}>Copy</CopyButton>}
        <IconButton
          label={shown ? "Hide it" : "Show it"}
          icon={shown ? EyeOff : Eye}
          onClick={() => setShown(!shown)}
        />
        <Button
          icon={Dices}
          onClick={() => {
            onChange(generatePassword());
            setShown(true);
          }}
        >
          Generate
        </Button>
      </div>
    </Field>
  );
}
