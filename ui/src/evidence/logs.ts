/** By its name, since a snapshot can be gzipped JSON too. */
export function looksLikeLog(path: string): boolean {
  const name = path.replace(/.*[\\/]/, "").toLowerCase();
  return !name.includes(".grantree") && /\.(log|csv|txt)\b|^postgres|^pg|log\b/.test(name);
}
