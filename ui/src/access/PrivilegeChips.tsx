import "./access.css";

import { useRef, type ReactNode } from "react";

import type { Access, Held, HeldVia } from "../api/generated";
import { Chip, type Line } from "../components/Chip";
import { classes, plural } from "../lib/text";
import { useWidth } from "../lib/useWidth";
import { MARKS } from "../pending/marks";
import { chipsThatFit } from "./fit";

export const HELD_VIA: Record<HeldVia, { line: Line; words: string }> = {
  direct: { line: "solid", words: "direct" },
  inherited: { line: "dashed", words: "inherited" },
  public: { line: "dashed", words: "from PUBLIC" },
  reachable: { line: "dotted", words: "only after SET ROLE" },
};

function noteOf({ columns, grantable }: Held): string {
  const share = columns && `${columns.held.length} of ${plural(columns.total, "column")}`;
  return [share, grantable && "+ grant"].filter(Boolean).join(" ");
}

function describe(held: Held): string {
  const facts = [
    HELD_VIA[held.standing].words,
    held.blocked && "held but cannot be used",
    held.grantable && "with grant option",
    held.columns && `on ${held.columns.held.join(", ")}`,
    held.pending && MARKS[held.pending].words,
  ];
  return `${held.privilege}: ${facts.filter(Boolean).join(", ")}`;
}

export function PrivilegeChip({ held, onPick }: { held: Held; onPick?: (privilege: string) => void }): ReactNode {
  const note = noteOf(held);
  return (
    <Chip
      line={HELD_VIA[held.standing].line}
      className={classes(held.blocked && "blocked")}
      data-pending={held.pending ?? undefined}
      role="img"
      aria-label={describe(held)}
      title={describe(held)}
      onClick={() => onPick?.(held.privilege)}
    >
      {held.pending && `${MARKS[held.pending].sign} `}
      {held.blocked ? <s>{held.privilege}</s> : held.privilege}
      {note && <span className="chip-note">{note}</span>}
    </Chip>
  );
}

/** As many of a row's privileges as its cell has room for, and a count of the rest. */
export function PrivilegeChips({
  access,
  onPick,
}: {
  access: Access;
  onPick?: (privilege: string) => void;
}): ReactNode {
  const cell = useRef<HTMLDivElement>(null);
  const { remark, sources } = access;
  // Beside "as owner" or "Superuser", a grant option on every chip would only crowd the others out.
  const sweeping = sources[0]?.type === "owner" || sources[0]?.type === "superuser";
  const all = access.privileges.map((held) => (sweeping ? { ...held, grantable: false } : held));
  const room = useWidth(cell, "privilege chips") - (remark === null ? 0 : 70);
  const fitting = (chips: Held[]): number =>
    chipsThatFit(
      chips.map((held) => `${held.pending ? "+ " : ""}${held.privilege} ${noteOf(held)}`.trim()),
      room,
    );
  // What is about to change is never among those that are only counted.
  const crowded = all.slice(fitting(all)).some((held) => held.pending);
  const privileges = crowded ? all.toSorted((a, b) => Number(!a.pending) - Number(!b.pending)) : all;
  const count = fitting(privileges);
  const rest = privileges.slice(count);
  return (
    <div className="chips" ref={cell}>
      {privileges.slice(0, count).map((held) => (
        <PrivilegeChip key={`${held.privilege} ${held.standing} ${held.pending ?? ""}`} held={held} onPick={onPick} />
      ))}
      {rest.length > 0 && (
        <span className="muted remark" title={rest.map(describe).join("\n")}>
          +{rest.length}
        </span>
      )}
      {remark !== null && (
        <span className="muted remark truncate" title={remark}>
          {remark}
        </span>
      )}
    </div>
  );
}

/** The privilege that a reader most likely wants explained. */
export function mostTelling({ privileges }: Access): string | undefined {
  return (privileges.find((held) => held.blocked) ?? privileges[0])?.privilege;
}
