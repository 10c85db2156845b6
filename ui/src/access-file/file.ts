import { call, pickFile, pickSavePath } from "../api/backend";
import type { FileStatus, RulesAbout } from "../api/generated";
import { refreshAnswers, useCommand } from "../api/queries";

/** An editor or git may change the file at any time. Asking is cheap while it is as it was. */
const ASK_EVERY = 2_000;

export function useFileStatus(): ReturnType<typeof useCommand<"file_status">> {
  const isLinked = (useCommand("file_status", null).data?.path ?? null) !== null;
  return useCommand("file_status", null, { every: isLinked ? ASK_EVERY : undefined });
}

export function brokenRules({ rules }: FileStatus): number {
  return rules.filter((rule) => rule.total + rule.errors.length > 0).length;
}

function pickNewFile(title: string): Promise<string | null> {
  return pickSavePath(title, "access.yaml", { YAML: "yaml" });
}

export async function link(path: string | null, exporting = false): Promise<void> {
  await call("link_file", { path, export: exporting });
  await refreshAnswers();
}

export async function chooseAndLink(exporting: boolean): Promise<void> {
  const path = await (exporting
    ? pickNewFile("Export the access file")
    : pickFile("Link an access file", { YAML: ["yaml", "yml"] }));
  if (path !== null) await link(path, exporting);
}

/** Asks for a file first if none is linked. Answers with the rules in words, or `null` if that was cancelled. */
export async function addRules(about: RulesAbout): Promise<string[] | null> {
  const isLinked = (await call("file_status", null)).path !== null;
  const path = isLinked ? null : await pickNewFile("Where to keep the rules");
  if (!isLinked && path === null) return null;
  const words = await call("add_rules", { path, about });
  await refreshAnswers();
  return words;
}
