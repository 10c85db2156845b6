import { Infinity as Endless, TimerOff, TimerReset } from "lucide-react";
import type { ReactNode } from "react";

import type { Edit, TimedRow } from "../api/generated";
import type { MenuItem } from "../components/Menu";
import { EditButton } from "../editing/EditButton";
import { useEditor, type Task } from "../editing/editor";
import { RoleLink } from "../navigation/links";
import { useMenus } from "../navigation/menus";
import { PendingMark } from "../pending/marks";
import { useSession } from "../session/session";
import { TimeLeft } from "./TimeLeft";
import { UNSAID } from "./useLimit";

export function timedKey({ member, role, grantor }: TimedRow): string {
  return JSON.stringify([member, role, grantor]);
}

function ending({ member, role, grantor }: TimedRow): Task {
  const edits: Edit[] = [{ type: "endTimed", member, role, grantor, due: null }];
  return {
    type: "confirm",
    title: `End ${role} for ${member} now?`,
    description: "Only the timed grant is removed.",
    edits,
  };
}

export function useTimedMenu(): (timed: TimedRow) => MenuItem[] {
  const menus = useMenus();
  return (timed) => {
    const { member, role } = timed;
    const edits: Edit[] = [{ type: "assign", member, role, options: UNSAID, cascade: false }];
    const keeping: Task = {
      type: "confirm",
      title: `Let ${member} keep ${role}?`,
      description: "It will no longer end by itself.",
      edits,
    };
    const changes = [
      menus.editing("Extend…", TimerReset, { type: "extend", timed }),
      menus.editing("End it now…", TimerOff, ending(timed)),
      menus.editing("Remove the expiry…", Endless, keeping),
    ];
    return [...(timed.pending === "removed" ? [] : changes), ...menus.goToRoles([member, role])];
  };
}

export function TimedButtons({ timed, tabIndex }: { timed: TimedRow; tabIndex?: number }): ReactNode {
  const edit = useEditor();
  if (useSession().info.admission !== "everything" || timed.pending === "removed") return null;
  return (
    <>
      <EditButton small variant="ghost" tabIndex={tabIndex} onClick={() => edit({ type: "extend", timed })}>
        Extend…
      </EditButton>
      <EditButton small variant="ghost" tabIndex={tabIndex} onClick={() => edit(ending(timed))}>
        End…
      </EditButton>
    </>
  );
}

/** A few timed memberships. Those of `of` itself do not name it again. */
export function TimedLines({ rows, of }: { rows: TimedRow[]; of?: string }): ReactNode {
  return (
    <ul className="lines">
      {rows.map((timed) => (
        <li key={timedKey(timed)}>
          {timed.member !== of && (
            <>
              <RoleLink name={timed.member} />
              <span className="muted">in</span>
            </>
          )}
          <RoleLink name={timed.role} />
          <PendingMark mark={timed.pending} brief />
          <span className="muted truncate spacer" title={timed.reason}>
            {of !== undefined && `${timed.reason === "" ? "Given" : `${timed.reason}; given`} by ${timed.setBy}`}
          </span>
          <TimeLeft until={timed.until} />
          {of !== undefined && <TimedButtons timed={timed} />}
        </li>
      ))}
    </ul>
  );
}
