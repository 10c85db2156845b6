import { ArrowLeftRight, ArrowRight, Download, GitCompareArrows } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { CommandName } from "../api/backend";
import type { Sides, SnapshotRef } from "../api/generated";
import { queryClient, useCommand } from "../api/queries";
import { Button, IconButton } from "../components/Button";
import { Select } from "../components/Fields";
import { Split } from "../components/Split";
import { EmptyState, ErrorNotice, LoadingState } from "../components/States";
import { ScreenTitles } from "../frame/ScreenTitles";
import { useNavigation } from "../navigation/navigation";
import { useSession } from "../session/session";
import { ChangeList } from "./ChangeList";
import { pointsOf, sideKey, type Point, type Side } from "./points";
import { Timeline } from "./Timeline";
import { pickSnapshot } from "./useOpener";

const COMPARING = ["list_changes", "list_affected", "list_differences"] satisfies CommandName[];

interface SideProps {
  label: string;
  points: Point[];
  side: Side;
  onChange: (side: Side) => void;
}

function SideSelect({ label, points, side, onChange }: SideProps): ReactNode {
  const chosen = sideKey(side);
  return (
    <Select
      aria-label={label}
      value={chosen}
      onChange={({ target }) => onChange(points.find((point) => sideKey(point.side) === target.value)?.side ?? null)}
    >
      {!points.some((point) => sideKey(point.side) === chosen) && (
        <option value={chosen}>{side?.type === "file" ? side.path : "A deleted snapshot"}</option>
      )}
      {points.map((point) => (
        <option key={sideKey(point.side)} value={sideKey(point.side)}>
          {point.title}
        </option>
      ))}
    </Select>
  );
}

interface ScreenProps {
  onExport: () => void;
  onOpen: (source: SnapshotRef) => void;
}

export function SnapshotsScreen({ onExport, onOpen }: ScreenProps): ReactNode {
  const { info } = useSession();
  const { place, go } = useNavigation();
  const history = useCommand("list_history", null);
  const files = useCommand("recent_snapshots", null);
  const points = pointsOf(info, history.data?.entries ?? [], files.data ?? []);
  // Until something is chosen, the latest change.
  const latest = points.find((point) => point.group === "History" && point.shows?.new)?.shows ?? null;
  const sides = place.sides ?? latest;
  const [choices, setChoices] = useState(0);
  // A file may have been replaced since it was last compared, so each choice asks afresh.
  const compare = (next: Sides): void => {
    for (const name of COMPARING) queryClient.removeQueries({ queryKey: [name] });
    setChoices((count) => count + 1);
    go({ sides: next });
  };
  const addFile = (): void => {
    void pickSnapshot("Compare a snapshot").then((path) => path && compare({ old: { type: "file", path }, new: null }));
  };
  const error = history.error ?? files.error;

  const timeline = (
    <div className="pane">
      <header className="pane-header">
        <ScreenTitles of="snapshots" />
        <span className="spacer" />
        <Button icon={Download} onClick={onExport}>
          Export…
        </Button>
      </header>
      {error && <ErrorNotice error={error} />}
      <Timeline
        points={points}
        history={history.data}
        sides={sides}
        onCompare={compare}
        onOpen={onOpen}
        onAddFile={addFile}
      />
    </div>
  );
  const comparison = sides ? (
    <section className="pane" aria-label="Comparison">
      <header className="pane-header sides">
        <h2>Changes from</h2>
        <SideSelect label="From" points={points} side={sides.old} onChange={(old) => compare({ ...sides, old })} />
        <ArrowRight className="faint" aria-hidden />
        <SideSelect label="To" points={points} side={sides.new} onChange={(to) => compare({ ...sides, new: to })} />
        <IconButton
          label="Swap the two"
          icon={ArrowLeftRight}
          onClick={() => compare({ old: sides.new, new: sides.old })}
        />
      </header>
      <ChangeList key={`${choices} ${sideKey(sides.old)} ${sideKey(sides.new)}`} sides={sides} />
    </section>
  ) : history.isPending ? (
    <LoadingState />
  ) : (
    <EmptyState
      icon={GitCompareArrows}
      title="See what has changed, and who gained or lost by it"
      actions={<Button onClick={addFile}>Compare a file…</Button>}
    >
      Choose a snapshot to compare with this one. It may be of another server: roles and objects are matched by name.
    </EmptyState>
  );
  return <Split id="snapshots" secondShare={70} least={[320, 420]} first={timeline} second={comparison} />;
}
