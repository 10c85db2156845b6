import type { ClipboardEvent, ReactNode } from "react";
import { useFormContext } from "react-hook-form";

import { Checkbox, Field, Input } from "../components/Fields";
import { ColourPicker } from "./ColourPicker";
import { looksLikeConnectionString, type Draft } from "./draft";

export function NameSection({ takenNames, autoFocus }: { takenNames: string[]; autoFocus: boolean }): ReactNode {
  const { register, watch, setValue, formState } = useFormContext<Draft>();
  const checkName = (typed: string): string | true => {
    const name = typed.trim();
    if (name === "") return "Give the connection a name.";
    return !takenNames.includes(name) || `There is already a connection named \`${name}\`.`;
  };
  return (
    <>
      <div className="fields">
        <Field label="Name" error={formState.errors.name?.message}>
          <Input placeholder="Orders" autoFocus={autoFocus} {...register("name", { validate: checkName })} />
        </Field>
        <ColourPicker
          value={watch("colour")}
          onChange={(colour) => setValue("colour", colour, { shouldDirty: true })}
        />
      </div>
      <div className="fields">
        <Checkbox label={<Flag name="Production" effect="type to confirm changes" />} {...register("production")} />
        <Checkbox label={<Flag name="Read-only" effect="refuse every change" />} {...register("readOnly")} />
      </div>
    </>
  );
}

function Flag({ name, effect }: { name: string; effect: string }): ReactNode {
  return (
    <>
      {name} <span className="field-hint">{effect}</span>
    </>
  );
}

/** A whole connection string pasted as the host goes to `fill`. */
export function ServerSection({ fill }: { fill: (text: string) => void }): ReactNode {
  const { register, formState } = useFormContext<Draft>();
  const onPaste = (event: ClipboardEvent): void => {
    const text = event.clipboardData.getData("text");
    if (!looksLikeConnectionString(text)) return;
    event.preventDefault();
    fill(text);
  };
  const checkPort = (port: string): string | true =>
    port.trim() === "" || (/^\s*\d+\s*$/.test(port) && Number(port) >= 1 && Number(port) <= 65535) || "1 to 65535";
  return (
    <>
      <div className="fields host-fields">
        <Field label="Host or socket directory">
          <Input placeholder="localhost" onPaste={onPaste} {...register("server.host")} />
        </Field>
        <Field label="Port" error={formState.errors.server?.port?.message}>
          <Input placeholder="5432" inputMode="numeric" {...register("server.port", { validate: checkPort })} />
        </Field>
      </div>
      <div className="fields">
        <Field label="User">
          <Input placeholder="postgres" {...register("server.user")} />
        </Field>
        <Field label="Database">
          <Input placeholder="postgres" {...register("server.database")} />
        </Field>
      </div>
    </>
  );
}
