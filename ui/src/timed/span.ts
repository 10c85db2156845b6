import { parseExpiry } from "../role-edits/expiry";

const UNITS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const CENTURY = 36_525 * 86_400_000;
const LATEST = Date.UTC(9999, 0);

/** `8h` in milliseconds, up to a century. */
export function parseLength(text: string): number | null {
  const [, count, unit = ""] = /^(\d+)\s*([smhd])$/i.exec(text.trim()) ?? [];
  const length = Number(count) * (UNITS[unit.toLowerCase()] ?? 0);
  return length <= CENTURY ? length : null;
}

/** The end, in RFC 3339, of `8h` after `from` or of a typed moment. `null` if it is neither, or is not after `now`. */
export function parseEnd(text: string, from: number, now = from): string | null {
  const length = parseLength(text);
  const end = length === null ? Date.parse(parseExpiry(text) ?? "") : from + length;
  return end > now && end < LATEST ? new Date(Math.ceil(end / 1000) * 1000).toISOString().replace(".000Z", "Z") : null;
}

/** `3 d 4 h`, `12 min`: the two largest units, never rounded up. */
export function spanText(milliseconds: number): string {
  const minutes = Math.floor(Math.abs(milliseconds) / 60_000);
  const [days, hours] = [Math.floor(minutes / 1440), Math.floor(minutes / 60) % 24];
  if (minutes === 0) return "under a minute";
  const parts = days > 0 ? [`${days} d`, `${hours} h`] : [`${hours} h`, `${minutes % 60} min`];
  return parts.filter((part) => !part.startsWith("0 ")).join(" ");
}
