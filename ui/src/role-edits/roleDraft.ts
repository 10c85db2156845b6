import type { Attribute, Attributes, Edit, RoleDetail } from "../api/generated";
import { expiryText, parseExpiry } from "./expiry";

/** The server keeps the limit in a signed 32-bit integer. */
const MOST_CONNECTIONS = 2 ** 31 - 1;

export interface RoleDraft {
  name: string;
  description: string;
  attributes: Attributes;
  limit: string;
  expiry: string;
}

export function draftOf({ summary, attributes, connectionLimit, passwordValidUntil }: RoleDetail): RoleDraft {
  const { name, description } = summary;
  return {
    name,
    description,
    attributes,
    limit: String(connectionLimit ?? ""),
    expiry: expiryText(passwordValidUntil),
  };
}

interface Changes {
  /** Empty while there is an error. */
  edits: Edit[];
  errors: { limit?: string; expiry?: string };
}

/** An edit for each field that differs from how the form started, and none for any other. */
export function changesOf(start: RoleDraft, now: RoleDraft): Changes {
  const role = start.name;
  const edits: Edit[] = [];
  const errors: Changes["errors"] = {};
  if (now.description !== start.description) edits.push({ type: "describeRole", role, description: now.description });
  for (const attribute of Object.keys(start.attributes) as Attribute[]) {
    const on = now.attributes[attribute];
    if (on !== start.attributes[attribute]) edits.push({ type: "setAttribute", role, attribute, on });
  }
  const limit = now.limit.trim();
  if (!/^\d*$/.test(limit) || Number(limit) > MOST_CONNECTIONS)
    errors.limit = "give a whole number, or nothing for no limit";
  else if (limit !== start.limit)
    edits.push({ type: "setConnectionLimit", role, limit: limit === "" ? null : Number(limit) });
  if (now.expiry.trim() !== start.expiry) {
    const until = parseExpiry(now.expiry);
    if (until === null) errors.expiry = "give a date such as `2031-05-06` or `2031-05-06 18:00`";
    else edits.push({ type: "setPasswordExpiry", role, until });
  }
  // Last, since the others know the role by its old name.
  if (now.name !== role) edits.push({ type: "renameRole", role, name: now.name });
  return { edits: Object.keys(errors).length > 0 ? [] : edits, errors };
}
