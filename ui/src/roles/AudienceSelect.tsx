import type { ReactNode } from "react";

import type { Label } from "../api/generated";
import { Select } from "../components/Fields";

export const AUDIENCES = {
  Everyone: ["user", "group", "role", "system"],
  Users: ["user"],
  "Groups and roles": ["group", "role"],
} satisfies Record<string, Label[]>;

export type Audience = keyof typeof AUDIENCES;

export function AudienceSelect({
  value,
  onChange,
}: {
  value: Audience;
  onChange: (audience: Audience) => void;
}): ReactNode {
  return (
    <Select aria-label="Who to list" value={value} onChange={(event) => onChange(event.target.value as Audience)}>
      {Object.keys(AUDIENCES).map((name) => (
        <option key={name}>{name}</option>
      ))}
    </Select>
  );
}
