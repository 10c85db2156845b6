import type { Section } from "../navigation/history";

/** The screens that share one entry of the sidebar, and name each other in their titles. */
const FOLDED: Section[][] = [
  ["objects", "policies", "tenants"],
  ["findings", "decisions"],
  ["audit", "snapshots"],
];

export function foldedWith(section: Section): Section[] {
  return FOLDED.find((sections) => sections.includes(section)) ?? [section];
}
