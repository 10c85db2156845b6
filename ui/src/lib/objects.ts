import type { ObjectName } from "../api/generated";

/** Equal for equal names, whichever answer they came in. */
export function objectKey(object: ObjectName): string {
  return JSON.stringify([object.database, object.kind, object.name]);
}

export function sameObject(a: ObjectName, b: ObjectName): boolean {
  return a.name === b.name && a.kind === b.kind && a.database === b.database;
}
