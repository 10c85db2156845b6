import type { ColumnPrivilege, Edit, ObjectName } from "../api/generated";

export type Reach = "none" | "only" | "except" | "whole";

/** How far one privilege is to reach on a table. */
export interface ColumnChoice {
  reach: Reach;
  /** The columns that `only` gives, or that `except` keeps back. */
  ticked: string[];
}

export function choiceOf({ whole, columns }: ColumnPrivilege): ColumnChoice {
  return whole ? { reach: "whole", ticked: [] } : { reach: columns.length > 0 ? "only" : "none", ticked: columns };
}

function covered({ reach, ticked }: ColumnChoice, all: string[]): string[] {
  return all.filter(
    (column) => reach === "whole" || (reach !== "none" && ticked.includes(column) === (reach === "only")),
  );
}

/** Between the two lists the ticks are turned over, so that the same columns stay covered. */
export function withReach(choice: ColumnChoice, reach: Reach, all: string[]): ColumnChoice {
  const listing = (which: Reach): boolean => which === "only" || which === "except";
  const turned = listing(choice.reach) && listing(reach);
  return { reach, ticked: turned ? all.filter((column) => !choice.ticked.includes(column)) : [] };
}

/** Nothing where the choice comes to what the role has already. */
export function columnEdits(
  role: string | null,
  table: ObjectName,
  all: string[],
  now: ColumnPrivilege,
  choice: ColumnChoice,
): Edit[] {
  const { privilege } = now;
  const { reach, ticked } = choice;
  if (reach === "whole")
    return now.whole ? [] : [{ type: "grant", role, objects: [table], privileges: [privilege], grantable: false }];
  const same = !now.whole && JSON.stringify(covered(choice, all)) === JSON.stringify(covered(choiceOf(now), all));
  return same
    ? []
    : [{ type: "setColumns", role, table, privilege, columns: ticked, except: reach === "except", cascade: false }];
}
