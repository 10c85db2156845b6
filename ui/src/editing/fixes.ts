import type { Edit, Warning } from "../api/generated";

/** A form's edits once a fix from its preview has been accepted. There a warning names an edit by its position. */
export function withFix(edits: Edit[], { edit, fix }: Warning): Edit[] {
  if (!fix) return edits;
  return fix.replaces && edit !== null ? edits.toSpliced(edit, 1, ...fix.edits) : [...edits, ...fix.edits];
}
