/** Native controls, so each takes react-hook-form's `register` as it is. */
import { Check, ChevronDown, Search } from "lucide-react";
import { createContext, use, useId, type ComponentProps, type KeyboardEvent, type ReactNode } from "react";

import { classes } from "../lib/text";
import { Message } from "./States";

type Described = Pick<ComponentProps<"input">, "id" | "aria-describedby" | "aria-invalid">;
const FieldContext = createContext<Described>({});

/** Names and SQL must not be corrected. */
const VERBATIM = { autoComplete: "off", autoCorrect: "off", autoCapitalize: "off", spellCheck: false } as const;

interface FieldProps {
  label: string;
  hint?: ReactNode;
  error?: string | null;
  className?: string;
  children: ReactNode;
}

/** Labels the one control inside it, and shows its hint or its error. */
export function Field({ label, hint, error, className, children }: FieldProps): ReactNode {
  const id = useId();
  const note = `${id}-note`;
  return (
    <div className={classes("field", className)}>
      <label htmlFor={id}>{label}</label>
      <FieldContext value={{ id, "aria-describedby": error || hint ? note : undefined, "aria-invalid": !!error }}>
        {children}
      </FieldContext>
      {error ? (
        <p id={note} className="field-error" role="alert">
          <Message text={error} />
        </p>
      ) : (
        hint && (
          <p id={note} className="field-hint">
            {hint}
          </p>
        )
      )}
    </div>
  );
}

/** As `Field`, for controls that have names of their own. */
export function FieldGroup({ label, hint, children }: Pick<FieldProps, "label" | "hint" | "children">): ReactNode {
  return (
    <div className="field" role="group" aria-label={label}>
      <span className="field-label">{label}</span>
      {children}
      {hint && <p className="field-hint">{hint}</p>}
    </div>
  );
}

export function Input({ className, ...rest }: ComponentProps<"input">): ReactNode {
  return <input className={classes("input", className)} {...VERBATIM} {...use(FieldContext)} {...rest} />;
}

export function TextArea({ className, ...rest }: ComponentProps<"textarea">): ReactNode {
  return <textarea className={classes("input", className)} {...VERBATIM} {...use(FieldContext)} {...rest} />;
}

export function Select({ className, ...rest }: ComponentProps<"select">): ReactNode {
  return (
    <span className={classes("select", className)}>
      <select className="input" {...use(FieldContext)} {...rest} />
      <ChevronDown aria-hidden />
    </span>
  );
}

export function Checkbox({
  label,
  className,
  title,
  ...rest
}: ComponentProps<"input"> & { label: ReactNode }): ReactNode {
  return (
    <label className={classes("checkbox", className)} title={title}>
      <span className="checkbox-box">
        <input type="checkbox" {...rest} />
        <Check aria-hidden />
      </span>
      {label}
    </label>
  );
}

interface SearchProps {
  /** The accessible name and the placeholder. */
  label: string;
  value: string;
  onChange: (value: string) => void;
}

/** Escape clears it, and Down moves to the table in the same pane. */
export function SearchField({ label, value, onChange }: SearchProps): ReactNode {
  const onKeyDown = (event: KeyboardEvent<HTMLInputElement>): void => {
    if (event.key === "Escape" && value !== "") {
      event.preventDefault();
      onChange("");
    } else if (event.key === "Enter") {
      // Inside a form it would submit.
      event.preventDefault();
    } else if (event.key === "ArrowDown") {
      event.preventDefault();
      event.currentTarget.closest(".pane")?.querySelector<HTMLElement>(".table")?.focus();
    }
  };
  return (
    <span className="search">
      <Search aria-hidden />
      <input
        className="input"
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        onChange={(event) => onChange(event.target.value)}
        onKeyDown={onKeyDown}
        {...VERBATIM}
      />
    </span>
  );
}
