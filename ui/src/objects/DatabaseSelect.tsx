import type { ReactNode } from "react";

import { Select } from "../components/Fields";
import { listedDatabases, useSession } from "../session/session";

interface DatabaseProps {
  /** `null` is all of them. */
  value: string | null;
  onChange: (database: string | null) => void;
  disabled?: boolean;
}

export function DatabaseSelect({ value, onChange, disabled }: DatabaseProps): ReactNode {
  const names = listedDatabases(useSession().info).map((database) => database.name);
  return (
    <Select
      aria-label="Database"
      disabled={disabled}
      value={value ?? ""}
      onChange={(event) => onChange(event.target.value || null)}
    >
      <option value="">All databases</option>
      {[...new Set(value === null ? names : [...names, value])].map((name) => (
        <option key={name} value={name}>
          {name}
        </option>
      ))}
    </Select>
  );
}
