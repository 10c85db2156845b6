import { useState, type ReactNode } from "react";

import { addRules } from "../access-file/file";
import { toAppError } from "../api/errors";
import type { ObjectName, ReadOnlyLogin } from "../api/generated";
import { Checkbox, Field, FieldGroup, Input, Select } from "../components/Fields";
import { RecipeDialog } from "../editing/RecipeDialog";
import { savings } from "../exports/saving";
import { ObjectList } from "../objects/ObjectList";
import { listedDatabases, useSession } from "../session/session";
import { useLogin } from "../users/useLogin";

export function NewServiceDialog(): ReactNode {
  const { info } = useSession();
  const databases = listedDatabases(info).map((database) => database.name);
  const [typed, setTyped] = useState("");
  const [database, setDatabase] = useState(databases.includes(info.homeDatabase) ? info.homeDatabase : "");
  const [chosen, setChosen] = useState<ObjectName[]>([]);
  const name = typed.trim();
  const schemas = chosen.map((schema) => schema.name);
  return (
    <RecipeDialog
      title="New service"
      description="An owner that cannot log in, a login for migrations, a login for the application and a role that only reads, with defaults for what is made later."
      recipes={name === "" || database === "" ? [] : [{ type: "newService", name, database, schemas }]}
    >
      <div className="fields">
        <Field label="Name" hint="The four roles are named after it.">
          <Input autoFocus value={typed} placeholder="billing" onChange={({ target }) => setTyped(target.value)} />
        </Field>
        <Field label="Database">
          <Select
            value={database}
            onChange={({ target }) => {
              setDatabase(target.value);
              setChosen([]);
            }}
          >
            {database === "" && <option value="">Choose one</option>}
            {databases.map((one) => (
              <option key={one}>{one}</option>
            ))}
          </Select>
        </Field>
      </div>
      {database !== "" && (
        <FieldGroup label="Schemas" hint="With none, the service has the whole database.">
          <ObjectList kinds={["schema"]} database={database} value={chosen} onChange={setChosen} />
        </FieldGroup>
      )}
    </RecipeDialog>
  );
}

/** The last second of a day on this computer's calendar. */
function endOf(day: string): string | null {
  const end = new Date(`${day}T23:59:59`);
  return Number.isNaN(end.getTime()) ? null : end.toISOString();
}

async function keepReadOnly(login: ReadOnlyLogin): Promise<void> {
  try {
    const words = await addRules({ type: "readOnlyLogin", ...login });
    if (words) savings.announce({ state: "saved", words: `Added to the rules: ${words.join("; ")}` });
  } catch (thrown) {
    savings.announce({ state: "failed", error: toAppError(thrown) });
  }
}

export function ReadOnlyLoginDialog(): ReactNode {
  const { name, dirty, nameField, passwordField, welcome } = useLogin();
  const [schemas, setSchemas] = useState<ObjectName[]>([]);
  const [except, setExcept] = useState<ObjectName[]>([]);
  const [timeout, setTimeoutText] = useState("30s");
  const [limit, setLimit] = useState("5");
  const [day, setDay] = useState("");
  const [keeps, setKeeps] = useState(true);
  const limitIsValid = /^\d{0,6}$/.test(limit);
  const connectionLimit = limit === "" || !limitIsValid ? null : Number(limit);
  const login = { name, description: "", schemas, except, timeout: timeout.trim(), connectionLimit, until: endOf(day) };
  return (
    <RecipeDialog
      title="New read-only login"
      description="For an analyst or an AI agent."
      recipes={name === "" || schemas.length === 0 ? [] : [{ type: "readOnlyLogin", ...login }]}
      dirty={dirty || name !== ""}
      held={!limitIsValid}
      onStaged={() => {
        welcome();
        if (keeps) void keepReadOnly(login);
      }}
    >
      <div className="fields">
        {nameField}
        {passwordField}
      </div>
      <FieldGroup label="Reads">
        <ObjectList kinds={["schema"]} value={schemas} onChange={setSchemas} />
      </FieldGroup>
      <FieldGroup label="Except">
        <ObjectList kinds={["table", "column"]} value={except} onChange={setExcept} />
      </FieldGroup>
      <div className="fields">
        <Field label="Longest statement">
          <Input value={timeout} placeholder="No limit" onChange={({ target }) => setTimeoutText(target.value)} />
        </Field>
        <Field label="Connections" error={limitIsValid ? null : "Give a whole number"}>
          <Input value={limit} placeholder="No limit" onChange={({ target }) => setLimit(target.value.trim())} />
        </Field>
        <Field label="Last day" hint={day === "" ? "None is set." : undefined}>
          <Input type="date" value={day} onChange={({ target }) => setDay(target.value)} />
        </Field>
      </div>
      <Checkbox
        label="Add rules to the access file that keep it so"
        checked={keeps}
        onChange={({ target }) => setKeeps(target.checked)}
      />
    </RecipeDialog>
  );
}
