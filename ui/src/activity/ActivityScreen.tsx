import "./activity.css";

import { useState, type ReactNode } from "react";

import { SearchField } from "../components/Fields";
import { Segmented } from "../components/Tabs";
import { Logins } from "../evidence/Logins";
import { Refusals } from "../evidence/Refusals";
import { useNavigation } from "../navigation/navigation";
import { RoleChoice } from "../roles/RolePicker";
import { useSession } from "../session/session";
import { PastQueries } from "./PastQueries";
import { Sessions } from "./Sessions";

const VIEWS = [
  { id: "sessions", title: "Sessions" },
  { id: "past", title: "Past queries" },
  { id: "logins", title: "Last seen" },
  { id: "refusals", title: "Refusals" },
] as const;

/** The sessions and past queries of one user, or with `null` of all. `children` choose the user, and add the rest. */
export function ActivityOf({ user, children }: { user: string | null; children?: ReactNode }): ReactNode {
  const { snapshot } = useSession().info;
  const [search, setSearch] = useState("");
  const [view, setView] = useState<(typeof VIEWS)[number]["id"]>(snapshot ? "logins" : "sessions");
  const isLive = (id: string): boolean => id === "sessions" || id === "past";
  const options = VIEWS.filter(({ id }) => (isLive(id) ? !snapshot : children !== undefined));
  return (
    <>
      <div className="toolbar">
        <Segmented label="Activity" value={view} onChange={setView} options={options} />
        <SearchField label="Filter activity" value={search} onChange={setSearch} />
        {isLive(view) && children}
      </div>
      {view === "sessions" && <Sessions watching={{ user, search }} />}
      {view === "past" && <PastQueries watching={{ user, search }} />}
      {view === "logins" && <Logins search={search} />}
      {view === "refusals" && <Refusals search={search} />}
    </>
  );
}

export function ActivityScreen(): ReactNode {
  const { place, replace } = useNavigation();
  return (
    <div className="pane">
      <header className="pane-header">
        <h1>Activity</h1>
      </header>
      <ActivityOf user={place.role}>
        <RoleChoice
          label="User"
          labels={["user"]}
          placeholder="Every user"
          value={place.role ?? undefined}
          onPick={(role) => replace({ role })}
          onClear={() => replace({ role: null })}
        />
      </ActivityOf>
    </div>
  );
}
