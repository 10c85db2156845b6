import { formatMoment } from "../lib/text";

const TYPED = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?\s*(Z|[+-]\d\d(?::\d\d)?)?)?$/i;

/** When a password stops working, for reading. */
export function describeExpiry(until: string | null): string {
  if (until === null || until === "infinity") return "Never";
  if (until === "-infinity") return "Expired";
  const moment = new Date(until);
  if (Number.isNaN(moment.getTime())) return until;
  return moment < new Date() ? `${formatMoment(moment)} (expired)` : formatMoment(moment);
}

/** The same for editing, in this computer's time zone. Empty is never. */
export function expiryText(until: string | null): string {
  if (until === null || until === "infinity") return "";
  const moment = new Date(until);
  if (Number.isNaN(moment.getTime())) return until;
  const local = new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 19).replace("T", " ").replace(/:00$/, "");
}

/** What was typed, as `setPasswordExpiry` takes it. `null` if it is no moment. */
export function parseExpiry(text: string): string | null {
  if (text.trim() === "") return "infinity";
  const [, year = "", month = "", day = "", time = "00:00", seconds = ":00", zone = ""] = TYPED.exec(text.trim()) ?? [];
  const date = `${year}-${month}-${day}`;
  const moment = new Date(`${date}T${time}${seconds}${zone.length === 3 ? `${zone}:00` : zone.toUpperCase()}`);
  // Some engines read 30 February as a day in March.
  if (Number.isNaN(moment.getTime()) || new Date(`${date}T00:00:00Z`).getUTCDate() !== Number(day)) return null;
  return moment.toISOString().replace(".000Z", "Z");
}
