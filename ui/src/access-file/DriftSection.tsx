import { FilePen, Server } from "lucide-react";
import { useState, type ReactNode } from "react";

import { call } from "../api/backend";
import type { FileStatus, MatchFile } from "../api/generated";
import { Button } from "../components/Button";
import { Checkbox } from "../components/Fields";
import { Section } from "../components/Section";
import { Banner, Message } from "../components/States";
import { EditButton } from "../editing/EditButton";
import { plural, visible } from "../lib/text";
import { usePending } from "../pending/pending";
import { Warnings } from "../review/Warnings";
import { UpdateFileDialog } from "./UpdateFileDialog";

const MOST_PROBLEMS = 10;

const OPTIONS: [keyof MatchFile, string][] = [
  ["skipMissing", "Pass over what the file names and the server lacks"],
  ["allowMassRemoval", "Take away most of what the file manages, as it says"],
];

export function DriftSection({ status }: { status: FileStatus }): ReactNode {
  const { drift, driftTotal, problems, offers, notes } = status;
  const { attempt, pending } = usePending();
  const [options, setOptions] = useState<MatchFile>({ skipMissing: false, allowMassRemoval: false });
  const [updating, setUpdating] = useState(false);
  const differs = driftTotal + problems.length > 0;
  const actions = differs && (
    <>
      <Button small icon={FilePen} onClick={() => setUpdating(true)}>
        Update the file…
      </Button>
      <EditButton small variant="primary" icon={Server} onClick={() => void attempt(() => call("match_file", options))}>
        Change the server
      </EditButton>
    </>
  );
  return (
    <Section title={driftTotal > 0 ? plural(driftTotal, "difference") : "Differences"} actions={actions}>
      {!differs && <p role="status">The server is as the file says.</p>}
      {differs && pending.edits.length > 0 && <p className="muted">Pending changes are not counted here.</p>}
      <Warnings problems={problems.slice(0, MOST_PROBLEMS)} warnings={[]} />
      {problems.length > MOST_PROBLEMS && <p className="muted">And {problems.length - MOST_PROBLEMS} more.</p>}
      {OPTIONS.filter(([option]) => offers[option]).map(([option, label]) => (
        <Checkbox
          key={option}
          label={label}
          checked={options[option]}
          onChange={({ target }) => setOptions({ ...options, [option]: target.checked })}
        />
      ))}
      {drift.length > 0 && (
        <table className="drift" aria-label="Differences">
          <thead>
            <tr>
              <th>What</th>
              <th>On the server</th>
              <th>In the file</th>
            </tr>
          </thead>
          <tbody>
            {drift.map(({ what, onServer, inFile }, index) => (
              <tr key={index}>
                <td>
                  <Message text={what} />
                </td>
                <td>{visible(onServer)}</td>
                <td>{visible(inFile)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {driftTotal > drift.length && (
        <p className="muted">And {plural(driftTotal - drift.length, "more difference")}.</p>
      )}
      {notes.map((note) => (
        <Banner key={note}>
          <Message text={note} />
        </Banner>
      ))}
      {updating && <UpdateFileDialog onClose={() => setUpdating(false)} />}
    </Section>
  );
}
