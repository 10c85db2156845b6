import type { MapLink, PeopleMap } from "../api/generated";

/** The first row among the groups stands for none, and carries the roles that users are given directly. */
export function linksThroughGroups({ links: [ofGroups, ofUsers], memberships }: PeopleMap): [MapLink[], MapLink[]] {
  const direct = ofUsers.filter((link) => link.direct);
  const once = (links: MapLink[]): MapLink[] => {
    const litLast = links.toSorted((a, b) => Number(a.lit) - Number(b.lit));
    return [...new Map(litLast.map((link) => [`${link.from} ${link.to}`, link])).values()];
  };
  return [
    [
      ...memberships.map((link) => ({ ...link, to: link.to + 1 })),
      ...once(direct.map((link) => ({ ...link, from: link.to, to: 0 }))),
    ],
    [
      ...ofGroups.map((link) => ({ ...link, from: link.from + 1 })),
      ...once(direct.map((link) => ({ ...link, from: 0, to: link.from }))),
    ],
  ];
}
