import { ClipboardPaste } from "lucide-react";
import { useId, type ReactNode } from "react";

import type { AppError } from "../api/generated";
import { Input } from "../components/Fields";
import { Message } from "../components/States";

interface PasteFieldProps {
  value: string;
  onChange: (text: string) => void;
  /** Called on a paste, before the text and its password can show, and on Enter. */
  onFill: (text: string) => void;
  autoFocus?: boolean;
  note?: string | null;
  error?: AppError | null;
}

export function PasteField({ value, onChange, onFill, autoFocus, note, error }: PasteFieldProps): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <span className="paste-field">
        <ClipboardPaste aria-hidden />
        <Input
          aria-label="Connection string"
          aria-describedby={id}
          aria-invalid={!!error}
          placeholder="Paste a URL, a psql command or a line of .env"
          autoFocus={autoFocus}
          value={value}
          onChange={(event) => onChange(event.target.value)}
          onPaste={(event) => {
            const { selectionStart, selectionEnd } = event.currentTarget;
            // A paste into the middle of some text is an edit.
            if (selectionStart !== 0 || selectionEnd !== value.length) return;
            event.preventDefault();
            onFill(event.clipboardData.getData("text"));
          }}
          onKeyDown={(event) => {
            if (event.key !== "Enter" || value.trim() === "") return;
            event.preventDefault();
            onFill(value);
          }}
        />
        {value.trim() !== "" && <kbd>Enter to fill in</kbd>}
      </span>
      {error ? (
        <p id={id} className="field-error" role="alert">
          <Message text={error.message} />. {error.help && <Message text={error.help} />}
        </p>
      ) : (
        note && (
          <p id={id} className="field-hint" role="status">
            <Message text={note} />
          </p>
        )
      )}
    </div>
  );
}
