import { CornerDownRight, Plus, Timer } from "lucide-react";
import type { ReactNode } from "react";

import { useCommand } from "../api/queries";
import { LabelIcon } from "../components/Chip";
import { Section } from "../components/Section";
import { ErrorState, LoadingState } from "../components/States";
import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { SigningIn } from "../evidence/Logins";
import { Kin } from "../memberships/Kin";
import { RoleLink } from "../navigation/links";
import { RightSwitches } from "../rights/RightSwitches";
import { useSession } from "../session/session";
import { TimedLines } from "../timed/TimedLines";

const INDENT = 18;

export function UserProfile({ user }: { user: string }): ReactNode {
  const edit = useEditor();
  const manages = useSession().info.admission !== "ownAccess";
  const { data, error, refetch } = useCommand("user_detail", { role: user });
  if (error) return <ErrorState error={error} retry={() => void refetch()} />;
  if (!data) return <LoadingState />;
  const adding = manages && (
    <>
      <EditButton small icon={Timer} onClick={() => edit({ type: "timed", member: user })}>
        For a time…
      </EditButton>
      <EditButton small icon={Plus} onClick={() => edit({ type: "assign", role: user, direction: "up" })}>
        Assign…
      </EditButton>
    </>
  );
  return (
    <div className="scroll parts">
      <Section title="Groups" actions={adding}>
        <Kin role={user} direction="up" wanted={({ label }) => label === "group"} none="In no group." />
      </Section>
      <Section title="Roles">
        <Kin
          role={user}
          direction="up"
          wanted={({ label }) => label !== "group"}
          none="No role: only what is granted to it or to PUBLIC."
        />
      </Section>
      {data.timed.length > 0 && (
        <Section title="Timed access">
          <TimedLines rows={data.timed} of={user} />
        </Section>
      )}
      <Section title="Rights">
        <RightSwitches user={user} rights={data.rights} />
      </Section>
      {manages && <SigningIn user={user} />}
      {data.ancestry.length > 0 && (
        <Section title="The groups above">
          <ul className="ancestry">
            {data.ancestry.map(({ name, depth, repeated }, index) => (
              <li key={index} style={{ paddingLeft: Math.max(0, depth - 1) * INDENT }}>
                {depth > 0 && <CornerDownRight className="faint" role="img" aria-label="which is in" />}
                <LabelIcon label="group" />
                <RoleLink name={name} />
                {repeated && <span className="faint">as above</span>}
              </li>
            ))}
          </ul>
        </Section>
      )}
    </div>
  );
}
